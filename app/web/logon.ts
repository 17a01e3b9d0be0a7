import { refusalOf } from '../access/conditions.ts'
import * as door from '../accounts/flows/logon.ts'
import type { User } from '../accounts/user.ts'
import type { Context } from './context.ts'
import { Answered, Rejection } from './interruptions.ts'
import { destination, onward } from './routing/addresses.ts'

export async function logon(context: Context, user: User, remember: boolean): Promise<void> {
  const { session, services, request, t } = context
  const outcome = await door.logon(context.scope, user, {
    remember,
    // One member's values must not pass to another who logs on in the same browser.
    data: session.user.isAnonymous || session.user.id === user.id ? session.values : {},
    refusalOf(latest) {
      const refusal = refusalOf(services.config.conditions, context.inquire(latest))
      return refusal && t(refusal)
    },
  })
  if (outcome.ok) {
    session.adopt(outcome.session)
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
