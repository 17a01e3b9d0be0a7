import { runHook } from '../hooks.ts'
import type { Outcome } from '../outcome.ts'
import { actingAs, record } from '../record.ts'
import type { Scope } from '../scope.ts'
import type { StoredSession } from '../stores/sessions.ts'
import { lockAccount, refuse, transact } from '../transact.ts'
import { StoredUser, type User } from '../user.ts'
import { tryPassword, wrongPassword } from './authenticate.ts'

interface Entry extends Pick<StoredSession, 'remember' | 'data'> {
  /** The site's own reason to keep this account out, if it has one. */
  refusalOf(user: User): string | undefined
}

/** The one door: every way of logging on ends here. The caller's old session ends with it. */
export async function logon(
  scope: Scope,
  checked: User,
  { remember, data, refusalOf }: Entry,
): Promise<Outcome<{ session: StoredSession & { token: string } }>> {
  const { users, sessions, config, caller, clock } = scope
  const outcome = await transact(scope, async () => {
    const user = await lockAccount(scope, checked.id)
    const refusal = standingRefusal(scope, checked, user) ?? refusalOf(user)
    if (refusal) refuse('form', refusal)
    await runHook(actingAs(scope, user), 'logon', user)
    if (caller.sessionId) await sessions.end(caller.sessionId)
    if (config.sessions.onePerUser) await sessions.endAllOf(user.id)
    await record(actingAs(scope, user), 'logon', user)
    const session = {
      user: await users.update(user.id, { lastLogonAt: clock() }),
      data,
      remember: remember && config.sessions.rememberSeconds !== false,
    }
    return { session: await sessions.open(session, caller) }
  })
  if (!outcome.ok)
    await record(scope, 'logon.refuse', checked, { reason: outcome.errors.form?.[0] })
  return outcome
}

export function logoff(scope: Scope): Promise<Outcome> {
  const { user, sessionId } = scope.caller
  return transact(scope, async () => {
    if (!user.isAnonymous) {
      await runHook(scope, 'logoff', user)
      await record(scope, 'logoff', user)
    }
    if (sessionId) await scope.sessions.end(sessionId)
    return {}
  })
}

/** Checks the caller's password again, which opens the sensitive actions for a while. */
export async function confirmPassword(scope: Scope, password: string): Promise<Outcome> {
  const { user, sessionId = 0 } = scope.caller
  if (!(await tryPassword(scope, user, password))) return wrongPassword(scope, 'current_password')
  await scope.sessions.confirm(sessionId)
  return { ok: true }
}

function standingRefusal(
  { caller: { t } }: Scope,
  checked: User,
  latest: User,
): string | undefined {
  // The password may have been changed while the old one was being checked.
  if (!StoredUser.samePassword(checked, latest))
    return t('Your account has just changed. Please log on again.')
  if (latest.status === 'suspended') return t('This account is suspended.')
  return latest.status === 'pending' ? t('This account is waiting for approval.') : undefined
}
