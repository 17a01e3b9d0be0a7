import { checkFields } from '../checks/fields.ts'
import { checkEmail } from '../checks/names.ts'
import { accountSubject, mailCounters } from '../counters.ts'
import { fold, tidy } from '../fold.ts'
import { type Errors, failureOf, type Outcome } from '../outcome.ts'
import type { Scope } from '../scope.ts'
import { StoredUser, type User } from '../user.ts'
import { tryPassword, wrongPassword } from './authenticate.ts'
import { startEmailChange } from './email.ts'

export interface ProfileChange {
  /** A different address takes effect once it is confirmed, and needs `currentPassword`. */
  email?: string
  currentPassword?: string
  fields?: Record<string, unknown>
}

export async function updateProfile(
  scope: Scope,
  user: User,
  form: ProfileChange,
): Promise<Outcome<{ user: User; mailedTo?: string }>> {
  const { db, users, throttles } = scope
  const email = tidy(form.email ?? user.email ?? '')
  const isNewEmail = fold(email) !== fold(user.email ?? '')
  const given = form.fields ?? {}
  const fields = await checkFields(scope, { given, isOwnForm: true, isPartial: true })
  const failure = failureOf({
    ...(isNewEmail ? await checkEmailChange(scope, user, email, form.currentPassword) : {}),
    ...fields.errors,
  })
  if (failure) return failure
  if (!isNewEmail) return { ok: true, user: await users.mergeFields(user.id, fields.values) }

  await throttles.count(mailCounters(scope, accountSubject(user), 'verify mail'))
  return db.transaction(async () => {
    const latest = await users.lock(user.id)
    if (!latest || !StoredUser.samePassword(user, latest)) {
      return wrongPassword(scope, 'current_password')
    }
    await users.mergeFields(user.id, fields.values)
    return { ok: true, user: await startEmailChange(scope, latest, email), mailedTo: email }
  })
}

async function checkEmailChange(
  scope: Scope,
  user: User,
  email: string,
  password: string | undefined,
): Promise<Errors> {
  const { t } = scope.caller
  const errors = { email: await checkEmail(scope, email, user.id) }
  if (!password) {
    return { ...errors, current_password: [t('Enter your password to change your email address.')] }
  }
  if (await tryPassword(scope, user, password)) return errors
  return { ...errors, ...wrongPassword(scope, 'current_password').errors }
}
