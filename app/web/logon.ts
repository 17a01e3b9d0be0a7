import { logon as openSession } from '../accounts/flows/logon.ts'
import type { User } from '../accounts/user.ts'
import type { Context } from './context.ts'
import { Rejection } from './interruptions.ts'
import { afterLogon, destination } from './routing/addresses.ts'

export async function logon(context: Context, user: User, remember: boolean): Promise<void> {
  const { session } = context
  // One member's values must not pass to another who logs on in the same browser.
  const data = session.user.isAnonymous || session.user.id === user.id ? session.values : {}
  const outcome = await openSession(context.scope, user, { remember, data })
  if (!outcome.ok) throw new Rejection(outcome.errors)
  session.adopt(outcome.session)
  context.knownBrowser.remember(user.id)
  context.response.redirect(afterLogon(context))
}

export async function logoff(context: Context): Promise<void> {
  await context.session.end()
  context.response.redirect(destination(context, 'afterLogoff'))
}
