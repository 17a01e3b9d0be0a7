import type { Context } from '../context.ts'
import { Answered } from '../http-errors.ts'
import { addressOf } from './addresses.ts'

/** For a link to the register page that is opened by somebody who has nothing left to register. */
export async function divertInvited(context: Context): Promise<void> {
  const { input, user, services, t } = context
  const token = input.get('token')
  if (!token || !services.routes.find('verify')) return
  if (await context.accounts.findLink('verify', token)) {
    context.response.redirect(addressOf(context, 'verify', { token }))
    throw new Answered()
  }
  const invitation = !user.isAnonymous && (await context.accounts.findLink('register', token))
  if (!invitation) return
  const text = t('That invitation is for {email}. To accept it, log off and open its link again.', {
    email: invitation.email,
  })
  context.flashes.add({ text, kind: 'info' })
}
