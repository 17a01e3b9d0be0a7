import { recheck } from '../../sources/reading.ts'
import { runHook } from '../hooks.ts'
import type { Outcome } from '../outcome.ts'
import { actingAs, record } from '../record.ts'
import type { Scope } from '../scope.ts'
import type { StoredSession } from '../stores/sessions.ts'
import { lockAccount, refuse, transact } from '../transact.ts'
import { StoredUser, type User } from '../user.ts'
import { tryPassword, wrongPassword } from './authenticate.ts'

interface Entry {
  /** For the audit log, when it is not by a form. */
  way?: string
  /** The site's own reason to keep this account out, if it has one. */
  refusalOf(user: User): string | undefined
}

/** Opens a session. The caller's old one ends with it. */
export function logon(
  scope: Scope,
  checked: User,
  { remember, data, ...entry }: Entry & Pick<StoredSession, 'remember' | 'data'>,
): Promise<Outcome<{ session: StoredSession & { token: string } }>> {
  const { sessions, config, caller } = scope
  return admit(scope, checked, entry, async (user) => {
    if (caller.sessionId) await sessions.end(caller.sessionId)
    if (config.sessions.onePerUser) await sessions.endAllOf(user.id)
    const session = { user, data, remember: remember && config.sessions.rememberSeconds !== false }
    return { session: await sessions.open(session, caller) }
  })
}

/** The one door: every way of logging on comes through here. */
export async function admit<Result extends object>(
  scope: Scope,
  checked: User,
  { way, refusalOf }: Entry,
  enter: (user: User) => Promise<Result>,
): Promise<Outcome<Result>> {
  const inSource = await recheck(scope, checked)
  const outcome = !inSource.ok
    ? inSource
    : await transact(scope, async () => {
        const user = await lockAccount(scope, checked.id)
        const refusal = standingRefusal(scope, checked, user) ?? refusalOf(user)
        if (refusal) refuse('form', refusal)
        await runHook(actingAs(scope, user), 'logon', user)
        await record(actingAs(scope, user), 'logon', user, { way })
        return enter(await scope.users.update(user.id, { lastLogonAt: scope.clock() }))
      })
  if (!outcome.ok)
    await record(scope, 'logon.refuse', checked, { way, reason: outcome.errors.form?.[0] })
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
