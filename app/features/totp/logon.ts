import type { Link } from '../../accounts/links/store.ts'
import { refuse } from '../../accounts/users/transact.ts'
import type { User } from '../../accounts/users/user.ts'
import { addSeconds } from '../../shared/clock.ts'
import { phrase } from '../../shared/languages/phrase.ts'
import { fail, type Outcome } from '../../shared/outcome.ts'
import { admit, type LogonAttempt } from '../logon/admit.ts'
import { findWaiting, type LogonResult, openSession } from '../logon/logon.ts'
import type { LogonScope } from '../logon/scope.ts'
import { bareCode } from './codes.ts'
import type { TotpScope } from './scope.ts'
import { spendCode, wrongCode } from './second-factor.ts'

type TotpLogonScope = TotpScope & LogonScope

const SECOND_CLICK_SECONDS = 10

/** The account is admitted afresh, since anything may have happened to it meanwhile. */
export async function finishLogon(
  scope: TotpLogonScope,
  code: string,
  refusalOf: LogonAttempt['refusalOf'],
): Promise<Outcome<LogonResult>> {
  const tooLate = phrase('That took too long. Please log on again.')
  const waiting = await findWaiting(scope)
  if (!waiting) return fail('form', scope.caller.t(...tooLate))
  const { user, link, options } = waiting
  if (!(await acceptCode(scope, user, link, code))) return wrongCode(scope)
  return admit(
    scope,
    user,
    { way: options.way, refusalOf, hasSecondFactor: true },
    {
      async enter(latest) {
        if (!(await scope.links.lock(link))) refuse('form', tooLate)
        return openSession(scope, latest, options)
      },
    },
  )
}

/** A double click sends the code twice, and the browser sees only the second answer. So that counts too. */
function acceptCode(
  scope: TotpLogonScope,
  user: User,
  waiting: Link,
  code: string,
): Promise<boolean> {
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
