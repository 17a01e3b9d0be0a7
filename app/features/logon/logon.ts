import { z } from 'zod'
import { record } from '../../accounts/audit/record.ts'
import type { Link } from '../../accounts/links/store.ts'
import type { StoredSession } from '../../accounts/sessions/sessions.ts'
import { runHook } from '../../accounts/users/hooks.ts'
import { transact } from '../../accounts/users/transact.ts'
import type { User } from '../../accounts/users/user.ts'
import { MINUTE } from '../../shared/clock.ts'
import type { Outcome } from '../../shared/outcome.ts'
import { admit, type LogonAttempt } from './admit.ts'
import type { LogonScope } from './scope.ts'

export const WAITING_SECONDS = 10 * MINUTE

const sessionOptionsSchema = z.object({
  way: z.string().optional(),
  remember: z.boolean(),
  /** The session's first values. */
  data: z.record(z.string(), z.unknown()),
})

type SessionOptions = z.infer<typeof sessionOptionsSchema>

/** A session, or else the token of a logon that waits for its code. */
export type LogonResult = { session: StoredSession & { token: string } } | { waitingToken: string }

/** A member's old session ends with it, so that whoever waits for a code is a visitor. */
export function logon(
  scope: LogonScope,
  checked: User,
  options: SessionOptions,
  refusalOf: LogonAttempt['refusalOf'],
): Promise<Outcome<LogonResult>> {
  const { sessions, links, caller } = scope
  return admit<LogonResult>(
    scope,
    checked,
    { way: options.way, refusalOf },
    {
      enter: (user) => openSession(scope, user, options),
      async askForCode({ id }) {
        if (caller.sessionId && !caller.user.isAnonymous) await sessions.end(caller.sessionId)
        const link = { purpose: 'code', userId: id, data: options } as const
        return { waitingToken: await links.issue(link, WAITING_SECONDS) }
      },
    },
  )
}

export async function findWaiting({
  caller,
  links,
  users,
}: Pick<LogonScope, 'caller' | 'links' | 'users'>): Promise<
  { user: User; link: Link; options: SessionOptions } | undefined
> {
  const link = await links.find(caller.waitingToken ?? '', ['code'])
  const user = link && (await users.byId(link.userId ?? 0))
  return user && { user, link, options: sessionOptionsSchema.parse(link.data) }
}

export function logoff(scope: LogonScope): Promise<Outcome> {
  const { user, impersonator, sessionId } = scope.caller
  return transact(scope, async () => {
    if (impersonator) await record(scope, 'impersonation.end', user)
    if (!user.isAnonymous) {
      await runHook(scope, 'logoff', impersonator ?? user)
      await record(scope, 'logoff', impersonator ?? user)
      await scope.links.cancel((impersonator ?? user).id, ['code'])
    }
    if (sessionId) await scope.sessions.end(sessionId)
    return {}
  })
}

export async function openSession(
  scope: LogonScope,
  user: User,
  { remember, data }: SessionOptions,
): Promise<LogonResult> {
  const { sessions, config, caller, clock } = scope
  if (caller.sessionId) await sessions.end(caller.sessionId)
  const { browserLanguage } = caller
  if (browserLanguage) await scope.users.update(user.id, { browserLanguage })
  if (config.sessions.onePerUser) await sessions.endAllOf(user.id)
  const session = {
    user,
    data,
    remember: remember && config.sessions.rememberSeconds !== false,
    // With no password to type again, a fresh logon is the best proof that there is.
    confirmedAt: user.hasPassword ? null : clock(),
  }
  return { session: await sessions.open(session, caller) }
}
