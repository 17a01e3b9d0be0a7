import { sql } from 'drizzle-orm'
import { checkNewPassword, type NewPassword } from '../checks/password.ts'
import type { PasswordHash } from '../hashing/bcrypt.ts'
import { failureOf, type Outcome } from '../outcome.ts'
import type { Scope } from '../scope.ts'
import { StoredUser, type User } from '../user.ts'
import { tryPassword, wrongPassword } from './authenticate.ts'

export interface PasswordChange extends NewPassword {
  currentPassword: string
}

export async function changePassword(
  scope: Scope,
  user: User,
  form: PasswordChange,
): Promise<Outcome<{ user: User }>> {
  const { db, users, hasher, caller } = scope
  const wrong = wrongPassword(scope, 'current_password')
  const failure = failureOf({
    ...((await tryPassword(scope, user, form.currentPassword)) ? {} : wrong.errors),
    ...(await checkNewPassword(scope, form, user)),
  })
  if (failure) return failure

  const hash = await hasher.hash(form.password)
  return db.transaction(async () => {
    const latest = await users.lock(user.id)
    if (!latest || !StoredUser.samePassword(user, latest)) return wrong
    return { ok: true, user: await replacePassword(scope, latest, hash, caller.sessionId) }
  })
}

/** Shuts out whoever knew the old password, and undoes what they may have set in motion. */
export async function replacePassword(
  { users, passwords, sessions, links, mail }: Scope,
  user: User,
  hash: PasswordHash,
  sparedSessionId?: number,
): Promise<User> {
  await passwords.set(user.id, hash)
  await sessions.endAllOf(user.id, sparedSessionId)
  await links.cancel(user.id, ['reset', 'change-email'])
  if (user.email) await mail.send('password-changed', user.email, { user })
  return users.update(user.id, { pendingEmail: null, passwordVersion: sql`password_version + 1` })
}
