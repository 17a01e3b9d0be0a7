import { z } from 'zod'
import type { User } from '../../accounts/users/user.ts'
import { phrase } from '../../shared/languages/phrase.ts'
import { addSeconds, MINUTE } from '../../shared/clock.ts'
import { runHook } from '../../api/hooks.ts'
import { fail, type Outcome } from '../../shared/outcome.ts'
import { record } from '../../accounts/audit/record.ts'
import type { Scope } from '../../portal/services.ts'
import type { Link } from '../../accounts/links/store.ts'
import type { StoredSession } from '../../accounts/sessions/sessions.ts'
import { refuse, transact } from '../../accounts/users/transact.ts'
import { checkCodeToConfirm, spendCode, wrongCode } from '../totp/second-factor.ts'
import { bareCode } from '../totp/codes.ts'
import { tryPassword, wrongPassword } from '../passwords/authenticate.ts'
import { admit, type Entry } from './admit.ts'

export const WAITING_SECONDS = 10 * MINUTE
const SECOND_CLICK_SECONDS = 10

const wishesSchema = z.object({
  way: z.string().optional(),
  remember: z.boolean(),
  /** The session's first values. */
  data: z.record(z.string(), z.unknown()),
})

type Wishes = z.infer<typeof wishesSchema>

/** A session, or else the token of a logon that waits for its code. */
export type Arrival = { session: StoredSession & { token: string } } | { waitingToken: string }

/** A member's old session ends with it, so that whoever waits for a code is a visitor. */
export function logon(
  scope: Scope,
  checked: User,
  wishes: Wishes,
  refusalOf: Entry['refusalOf'],
): Promise<Outcome<Arrival>> {
  const { sessions, links, caller } = scope
  return admit<Arrival>(
    scope,
    checked,
    { way: wishes.way, refusalOf },
    {
      enter: (user) => openSession(scope, user, wishes),
      async askForCode({ id }) {
        if (caller.sessionId && !caller.user.isAnonymous) await sessions.end(caller.sessionId)
        const link = { purpose: 'code', userId: id, data: wishes } as const
        return { waitingToken: await links.issue(link, WAITING_SECONDS) }
      },
    },
  )
}

export async function findWaiting({
  caller,
  links,
  users,
}: Scope): Promise<{ user: User; link: Link; wishes: Wishes } | undefined> {
  const link = await links.find(caller.waitingToken ?? '', ['code'])
  const user = link && (await users.byId(link.userId ?? 0))
  return user && { user, link, wishes: wishesSchema.parse(link.data) }
}

/** Goes through the door again, since anything may have happened to the account meanwhile. */
export async function finishLogon(
  scope: Scope,
  code: string,
  refusalOf: Entry['refusalOf'],
): Promise<Outcome<Arrival>> {
  const tooLate = phrase('That took too long. Please log on again.')
  const waiting = await findWaiting(scope)
  if (!waiting) return fail('form', scope.caller.t(...tooLate))
  const { user, link, wishes } = waiting
  if (!(await acceptCode(scope, user, link, code))) return wrongCode(scope)
  return admit(
    scope,
    user,
    { way: wishes.way, refusalOf, hasSecondFactor: true },
    {
      async enter(latest) {
        if (!(await scope.links.lock(link))) refuse('form', tooLate)
        return openSession(scope, latest, wishes)
      },
    },
  )
}

/** A double click sends the code twice, and the browser sees only the second answer. So that counts too. */
function acceptCode(scope: Scope, user: User, waiting: Link, code: string): Promise<boolean> {
  const { db, links, keyring, clock } = scope
  const accepted = keyring.sign('accepted code', bareCode(code))
  return db.transaction(async () => {
    await scope.users.lock(user.id)
    const link = await links.lock(waiting)
    if (link?.data.accepted === accepted) return true
    if (!(await spendCode(scope, user, code))) return false
    const data = { ...waiting.data, accepted }
    await links.update(waiting, { data, expiresAt: addSeconds(clock(), SECOND_CLICK_SECONDS) })
    return true
  })
}

export function logoff(scope: Scope): Promise<Outcome> {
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

/** Checks the caller's password again, which opens the sensitive actions for a while. */
export async function confirmPassword(
  scope: Scope,
  password: string,
  code?: string,
): Promise<Outcome> {
  const { user, sessionId = 0 } = scope.caller
  if (!(await tryPassword(scope, user, password))) return wrongPassword(scope, 'current_password')
  const outcome = await checkCodeToConfirm(scope, user, code)
  if (outcome.ok) await scope.sessions.confirm(sessionId)
  return outcome
}

async function openSession(scope: Scope, user: User, { remember, data }: Wishes): Promise<Arrival> {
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
