import { record } from '../../accounts/audit/record.ts'
import type { User } from '../../accounts/users/user.ts'
import type { ApiScope } from '../../api/scope.ts'
import { apiFor } from '../../api/site-api.ts'
import { findWaiting } from '../../features/logon/logon.ts'
import { tryGuess } from '../../features/passwords/authenticate.ts'
import { fold } from '../../shared/fold.ts'
import { findInSources } from '../../sources/links.ts'
import { adopt } from '../../sources/reading.ts'
import type { Context } from '../context.ts'
import { Answered, HttpError } from '../http-errors.ts'
import { addressOf, wayBack } from '../routing/addresses.ts'
import { IDENTITY_KEY } from '../state/session.ts'
import { CODE_ACTION, openSession } from './logon.ts'
import type { Identify } from './settings.ts'

/** Takes the user from a header that a trusted proxy sets, and must remove from what clients send. */
export function proxyHeader(name: string): Identify {
  const identify: Identify = ({ request, isFromProxy }) => {
    const value = isFromProxy ? request.headers.get(name) : null
    return value ? Buffer.from(value, 'latin1').toString() : undefined
  }
  identify.needsProxy = true
  return identify
}

/** Keeps the session in step with the request's identity: it ends when that changes or goes. */
export async function followIdentity(context: Context, identify: Identify): Promise<void> {
  const { request, session, services } = context
  const isFromProxy = services.forwarding.trusts(request.peer)
  const name = (await identify({ ...apiFor(context.scope), request, isFromProxy })) || undefined
  if (name === session.get(IDENTITY_KEY)) return
  if (session.id && !context.user.isAnonymous) {
    await services.sessions.end(session.id)
    await record(context.scope, 'logoff', context.user, { way: 'identify' })
    session.forget()
  }
  if (!name) return
  const isWaiting = (await findWaiting(context.scope))?.options.data[IDENTITY_KEY] === name
  if (!isWaiting) await logOnAs(context, name)
  if (!context.user.isAnonymous || context.answersInJson || request.action === CODE_ACTION) return
  context.response.redirect(addressOf(context, CODE_ACTION, wayBack(context)))
  throw new Answered()
}

async function logOnAs(context: Context, name: string): Promise<void> {
  const { scope, t } = context
  const user = await accountNamed(scope, name)
  let refusal: string | undefined = t('You have no account at this site.')
  await tryGuess(scope, user ?? name, async () => {
    if (!user) await record(scope, 'logon.fail', undefined, { way: 'identify', name })
    else {
      const outcome = await openSession(context, user, {
        way: 'identify',
        values: { [IDENTITY_KEY]: name },
      })
      refusal = outcome.ok ? undefined : Object.values(outcome.errors).flat().join(' ')
    }
    return { matches: refusal === undefined }
  })
  if (refusal !== undefined) throw new HttpError(403, '', { explanation: refusal })
}

/** Anybody can put a stranger's address on an account, so an email counts only once confirmed. */
async function accountNamed(scope: ApiScope, name: string): Promise<User | undefined> {
  const found = await findInSources(scope, name)
  const user = found ? await adopt(scope, found) : await scope.users.byNameOrEmail(name)
  // Nobody can type an address into a read-only source from here.
  const isVouchedFor = user?.emailVerified || (found && !found.source.writer)
  return isVouchedFor || !fold(name).includes('@') ? user : undefined
}
