import { diversionFor, refusalOf } from '../../access/conditions.ts'
import type { User } from '../../accounts/users/user.ts'
import * as flows from '../../features/logon/logon.ts'
import { finishLogon as finishWithCode } from '../../features/totp/logon.ts'
import type { Outcome } from '../../shared/outcome.ts'
import type { Context } from '../context.ts'
import { Answered, Rejection } from '../http-errors.ts'
import { addressOf, destination, nextOf, onward } from '../routing/addresses.ts'

export const CODE_ACTION = 'logon/code'

export interface LogonOptions {
  remember?: boolean
  /** Session values to start with. */
  values?: Record<string, unknown>
  /** The same, for reading with `session.getSealed`. */
  sealedValues?: Record<string, unknown>
  /** How they proved who they are, for the audit log. */
  way?: string
  /** Where to go afterwards, in place of the request's `next`. */
  next?: string
}

export function siteRefusal(context: Context): (user: User) => string | undefined {
  return (user) => refusalOf(context.services.config.conditions, context.gateCheck(user))
}

/** Succeeds, too, when the logon has to wait for a code. The user is then still anonymous. */
export async function openSession(
  context: Context,
  user: User,
  { remember = false, values, sealedValues = {}, way }: LogonOptions,
): Promise<Outcome> {
  const { session } = context
  const sealed = Object.entries(sealedValues).map(([key, value]) => [
    key,
    session.sealFor(user, key, value),
  ])
  const data = { ...session.valuesFor(user), ...values, ...Object.fromEntries(sealed) }
  const outcome = await flows.logon(
    context.scope,
    user,
    { remember, way, data },
    siteRefusal(context),
  )
  if (outcome.ok) applyLogon(context, outcome)
  return outcome
}

export async function logon(context: Context, user: User, options: LogonOptions): Promise<void> {
  const outcome = await openSession(context, user, options)
  if (!outcome.ok && context.request.action === 'logon') throw new Rejection(outcome.errors)
  if (outcome.ok && options.way === undefined) await confirmByLogon(context)
  goOn(context, outcome, options.next ?? context.input.get('next'))
}

export async function finishLogon(context: Context, code: string): Promise<void> {
  const outcome = await finishWithCode(context.scope, code, siteRefusal(context))
  if (!outcome.ok && outcome.errors.code) throw new Rejection(outcome.errors)
  if (outcome.ok) applyLogon(context, outcome)
  goOn(context, outcome, context.input.get('next'))
}

export async function logoff(context: Context): Promise<void> {
  // The account may have just been deleted, and its session with it.
  const isLive = context.user.isAnonymous || (await context.accounts.find(context.user.id))
  const outcome = isLive && (await flows.logoff(context.scope))
  if (outcome && !outcome.ok) throw new Rejection(outcome.errors)
  context.session.forget()
  forgetWaiting(context)
  const [next] = context.request.isSafe ? [] : context.input.typed('next')
  context.response.redirect(
    context.services.siteUrl.local(next) ?? destination(context, 'afterLogoff'),
  )
}

function applyLogon(context: Context, result: flows.LogonResult): void {
  const { session, cookies, user } = context
  if ('session' in result) {
    session.adopt(result.session)
    forgetWaiting(context)
  } else {
    if (!user.isAnonymous) session.forget()
    cookies.set(cookies.nameOf('waiting'), result.waitingToken, { maxAge: flows.WAITING_SECONDS })
  }
}

/** Returns only for a member, so that no code after `logon` runs for somebody who is not in. */
function goOn(context: Context, outcome: Outcome, given: string): void {
  const { user, response } = context
  const next = nextOf(context, given)
  if (outcome.ok && !user.isAnonymous) {
    context.knownBrowser.remember(user.id)
    response.redirect(next ?? onward(context))
    return
  }
  // The form, such as register, has done its own work and must not be offered again.
  for (const text of outcome.ok ? [] : Object.values(outcome.errors).flat())
    context.flashes.add({ text, kind: 'error' })
  response.redirect(
    outcome.ok
      ? addressOf(context, CODE_ACTION, { next })
      : destination(context, 'refused', { next }),
  )
  throw new Answered()
}

/** They have only just typed their password. */
async function confirmByLogon(context: Context): Promise<void> {
  const { services, session } = context
  const diversion = diversionFor(services.diversions, context.gateCheck(), '')
  if (session.id && diversion?.isConfirmedByLogon) await services.sessions.confirm(session.id)
}

function forgetWaiting({ cookies }: Context): void {
  if (cookies.get(cookies.nameOf('waiting'))) cookies.delete(cookies.nameOf('waiting'))
}
