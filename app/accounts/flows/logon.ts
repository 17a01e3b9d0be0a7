import { fail, type Outcome } from '../outcome.ts'
import type { Scope } from '../scope.ts'
import type { StoredSession } from '../stores/sessions.ts'
import { StoredUser, type User } from '../user.ts'

/** The one door: every way of logging on ends here. The caller's old session ends with it. */
export function logon(
  scope: Scope,
  checked: User,
  { remember, data }: Pick<StoredSession, 'remember' | 'data'>,
): Promise<Outcome<{ session: StoredSession & { token: string } }>> {
  const { db, users, sessions, config, caller } = scope
  return db.transaction(async () => {
    const user = await users.lock(checked.id)
    // The password may have been changed while the old one was being checked.
    if (!user || !StoredUser.samePassword(checked, user)) {
      return fail('form', caller.t('Your account has just changed. Please log on again.'))
    }
    if (caller.sessionId) await sessions.end(caller.sessionId)
    if (config.sessions.onePerUser) await sessions.endAllOf(user.id)
    const isRemembered = remember && config.sessions.rememberSeconds !== false
    return { ok: true, session: await sessions.open({ user, data, remember: isRemembered }) }
  })
}
