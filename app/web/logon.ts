import { refusalOf } from '../access/conditions.ts'
import * as door from '../accounts/flows/logon.ts'
import type { Outcome } from '../accounts/outcome.ts'
import type { User } from '../accounts/user.ts'
import type { Context } from './context.ts'
import { Answered, Rejection } from './interruptions.ts'
import { destination, onward } from './routing/addresses.ts'

export interface LogonOptions {
  remember?: boolean
  /** Session values to start with. */
  values?: Record<string, unknown>
}

export function siteRefusal(context: Context): (user: User) => string | undefined {
  return (user) => {
    const refusal = refusalOf(context.services.config.conditions, context.inquire(user))
    return refusal && context.t(refusal)
  }
}

export async function openSession(
  context: Context,
  user: User,
  { remember = false, values, way }: LogonOptions & { way?: string },
): Promise<Outcome> {
  const { session } = context
  // One member's values must not pass to another who logs on in the same browser.
  const carried = session.user.isAnonymous || session.user.id === user.id ? session.values : {}
  const entry = { remember, way, data: { ...carried, ...values }, refusalOf: siteRefusal(context) }
  const outcome = await door.logon(context.scope, user, entry)
  if (outcome.ok) session.adopt(outcome.session)
  return outcome
}

export async function logon(context: Context, user: User, options: LogonOptions): Promise<void> {
  const { request } = context
  const outcome = await openSession(context, user, options)
  if (outcome.ok) {
    context.knownBrowser.remember(user.id)
    return context.response.redirect(onward(context))
  }
  if (request.action === 'logon') throw new Rejection(outcome.errors)
  // Any other form, such as register, has done its own work and must not be offered again.
  for (const text of Object.values(outcome.errors).flat())
    context.flashes.add({ text, kind: 'error' })
  context.response.redirect(destination(context, 'refused'))
  throw new Answered()
}

export async function logoff(context: Context): Promise<void> {
  // The account may have just been deleted, and its session with it.
  const isLive = context.user.isAnonymous || (await context.accounts.find(context.user.id))
  const outcome = isLive && (await door.logoff(context.scope))
  if (outcome && !outcome.ok) throw new Rejection(outcome.errors)
  context.session.forget()
  context.response.redirect(destination(context, 'afterLogoff'))
}
