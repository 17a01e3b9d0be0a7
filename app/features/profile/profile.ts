import { inFixedTime } from '../../accounts/links/mailed-links.ts'
import { accountSubject, mailCounters } from '../../accounts/throttles/counters.ts'
import { refuseImpersonator } from '../../accounts/users/caller.ts'
import { checkLanguage } from '../../accounts/users/language.ts'
import { checkEmail } from '../../accounts/users/names.ts'
import { changeAccount, refuseAny } from '../../accounts/users/transact.ts'
import type { User } from '../../accounts/users/user.ts'
import { checkFields } from '../../fields/check.ts'
import { tidy } from '../../shared/fold.ts'
import { isSameMailbox } from '../../shared/mailbox.ts'
import { type Errors, failureOf, type Outcome } from '../../shared/outcome.ts'
import { tryPassword, wrongPassword } from '../passwords/authenticate.ts'
import { refuseIfPasswordChanged } from '../passwords/change.ts'
import { checkEmailToConfirm, verifiesFirst } from '../registration/domains.ts'
import { Edits } from './edits.ts'
import { startEmailChange } from './email.ts'
import type { ProfileScope } from './scope.ts'
import { formValuesOf, storeFields, storeIdentity, storeLanguage } from './update.ts'

export interface ProfileChange {
  /** A different address takes effect once it is confirmed, and needs `currentPassword`. */
  email?: string
  currentPassword?: string
  currentCode?: string
  /** Empty follows their browser. */
  language?: string
  fields?: Record<string, unknown>
  /** The field `_snapshot` of a form that has one. Only what was edited in that form is then written. */
  snapshot?: string
}

export async function updateProfile(
  scope: ProfileScope,
  user: User,
  form: ProfileChange,
): Promise<Outcome<{ user: User; mailedTo?: string }>> {
  const edits = new Edits(form.snapshot)
  const edited = edits.of({ email: form.email, language: form.language })
  const email = tidy(edited.email ?? user.email ?? '')
  const isNewEmail = !isSameMailbox(email, user.email)
  const fields = await checkFields(scope, {
    given: form.fields ?? {},
    isOwnForm: true,
    isPartial: true,
  })
  const values = edits.of(fields.values, scope.config.fields)
  const clashesWith = (stored: User): Errors =>
    edits.clashes(scope, { ...values, ...edited }, formValuesOf(stored))
  const failure = failureOf(clashesWith(user), {
    ...(isNewEmail && (await checkEmailChange(scope, user, email, form))),
    language: checkLanguage(scope, form.language),
    ...fields.errors,
  })
  if (failure) return failure
  const store = async (latest: User): Promise<User> => {
    refuseAny(clashesWith(latest))
    return storeLanguage(scope, await storeFields(scope, latest, values), edited.language)
  }
  if (!isNewEmail)
    return changeAccount(scope, user, async (latest) => {
      // Another letter case is the same mailbox, and needs no confirming.
      const isRespelt =
        email !== latest.email && email.toLowerCase() === latest.email?.toLowerCase()
      return store(isRespelt ? await storeIdentity(scope, latest, { email }) : latest)
    })

  await scope.throttles.count(mailCounters(scope, accountSubject(user), 'verify mail'))
  const change = changeAccount(scope, user, async (latest) => {
    refuseIfPasswordChanged(scope, user, latest)
    return startEmailChange(scope, await store(latest), email)
  })
  const outcome = await (verifiesFirst(scope) ? inFixedTime(change) : change)
  return outcome.ok ? { ...outcome, mailedTo: email } : outcome
}

async function checkEmailChange(
  scope: ProfileScope,
  user: User,
  email: string,
  { currentPassword: password, currentCode }: ProfileChange,
): Promise<Errors> {
  const { t, isConfirmed } = scope.caller
  refuseImpersonator(scope)
  const errors = {
    email: verifiesFirst(scope)
      ? checkEmailToConfirm(scope, email)
      : await checkEmail(scope, email, user.id),
  }
  if (!user.hasPassword) {
    return isConfirmed
      ? errors
      : { ...errors, form: [t('To change your email address, log off and on again first.')] }
  }
  if (!password) {
    return { ...errors, current_password: [t('Enter your password to change your email address.')] }
  }
  const proof = (await tryPassword(scope, user, password))
    ? await scope.secondFactor.checkToConfirm(scope.caller, user, currentCode)
    : wrongPassword(scope, 'current_password')
  return proof.ok ? errors : { ...errors, ...proof.errors }
}
