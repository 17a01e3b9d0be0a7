import { sql } from 'drizzle-orm'
import { record } from '../../accounts/audit/record.ts'
import type { PasswordHash } from '../../accounts/hashing/password-hash.ts'
import { refuseImpersonator } from '../../accounts/users/caller.ts'
import { runHook } from '../../accounts/users/hooks.ts'
import { changeAccount, refuse } from '../../accounts/users/transact.ts'
import { StoredUser, type User } from '../../accounts/users/user.ts'
import { normalise } from '../../shared/fold.ts'
import type { Translating } from '../../shared/languages/phrase.ts'
import { failureOf, type Outcome } from '../../shared/outcome.ts'
import { hashFor, updateInSource } from '../../sources/writing.ts'
import { tryPassword, wrongPassword } from './authenticate.ts'
import { checkNewPassword, type NewPassword } from './rules.ts'
import type { PasswordScope } from './scope.ts'

export interface PasswordChange extends NewPassword {
  currentPassword: string
}

export async function changePassword(
  scope: PasswordScope,
  user: User,
  form: PasswordChange,
): Promise<Outcome<{ user: User }>> {
  const { caller } = scope
  const isOwner = await tryPassword(scope, user, form.currentPassword)
  const errors = await checkNewPassword(scope, form, user)
  if (isOwner && normalise(form.password) === normalise(form.currentPassword)) {
    errors.password?.push(caller.t('Choose a password other than your current one.'))
  }
  const failure = failureOf({
    ...(!isOwner && wrongPassword(scope, 'current_password').errors),
    ...errors,
  })
  if (failure) return failure

  const hash = await hashFor(scope, user, form.password)
  return changeAccount(scope, user, async (latest) => {
    refuseIfPasswordChanged(scope, user, latest)
    await endOtherSessions(scope, latest, caller.sessionId)
    return storePassword(scope, latest, hash, 'password.change')
  })
}

/** For the site's own code. It ends no session and sends no mail. */
export async function setPassword(
  scope: PasswordScope,
  user: User,
  password: string,
): Promise<Outcome<{ user: User }>> {
  const failure = failureOf(await checkNewPassword(scope, { password }, user))
  if (failure) return failure
  const hash = await hashFor(scope, user, password)
  return changeAccount(scope, user, (latest) => storePassword(scope, latest, hash, 'password.set'))
}

export async function endOtherSessions(
  { sessions, mail }: Pick<PasswordScope, 'mail' | 'sessions'>,
  user: User,
  sparedSessionId?: number,
): Promise<void> {
  await sessions.endAllOf(user.id, sparedSessionId)
  if (user.email) await mail.send('password-changed', user.email, { user })
}

/** Also undoes what whoever knew the old password may have set in motion. */
export async function storePassword(
  scope: PasswordScope,
  owner: User,
  hash: PasswordHash,
  event: string,
): Promise<User> {
  const { id } = owner
  refuseImpersonator(scope)
  if (!(await updateInSource(scope, owner, { password: hash }))) await scope.passwords.set(id, hash)
  await scope.links.cancel(id, ['reset', 'change-email', 'logon', 'code'])
  const user = await scope.users.update(id, {
    pendingEmail: null,
    mustChangePassword: false,
    passwordChangedAt: scope.clock(),
    passwordVersion: sql`password_version + 1`,
  })
  await record(scope, event, user)
  await runHook(scope, 'passwordChange', user)
  return user
}

/** For a change that rests on a password which was checked before the transaction began. */
export function refuseIfPasswordChanged(
  { caller }: Translating,
  checked: User,
  latest: User,
): void {
  if (!StoredUser.samePassword(checked, latest))
    refuse('current_password', caller.t('This password is wrong.'))
}
