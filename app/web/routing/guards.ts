import { diversionFor } from '../../access/conditions.ts'
import { type Gate, passes } from '../../access/visit.ts'
import { refuseImpersonator } from '../../accounts/users/caller.ts'
import { confirmPassword } from '../../features/logon/confirm.ts'
import type { Context } from '../context.ts'
import { Answered, HttpError, Rejection } from '../http-errors.ts'
import { addressOf, destination, onward, wayBack } from './addresses.ts'

/** Each guard here returns only if the request may go on. */
export function passGate(context: Context, gate: Gate): void {
  const check = context.gateCheck()
  if (passes(gate, check)) return
  const { user, t } = context
  const { redirection, reasons } = check
  if (context.answersInJson && user.isAnonymous) {
    const explanation = t('Log on, or send an API token.')
    throw new HttpError(401, '', { explanation, headers: { 'www-authenticate': 'Bearer' } })
  }
  if (context.answersInJson) throw new HttpError(403, reasons.join('\n'))
  if (redirection?.action) detour(context, addressOf(context, redirection.action, wayBack(context)))
  if (redirection) answerWith(context, onward(context))
  if (!user.isAnonymous) throw new HttpError(403, reasons.join('\n'))
  const unsaved = t('You were not logged on, so nothing was saved. Log on and try again.')
  detour(context, destination(context, 'refused', wayBack(context)), unsaved)
}

export function passConditions(context: Context, action: string): void {
  const diversion = diversionFor(context.services.diversions, context.gateCheck(), action)
  if (!diversion) return
  const text = diversion.message && context.t(diversion.message)
  if (context.answersInJson) throw new HttpError(403, '', { explanation: text })
  if (text) context.flashes.add({ text, kind: 'info' })
  detour(context, addressOf(context, diversion.divert, wayBack(context)))
}

/** For a sensitive action, which needs a password that was typed a short while ago. */
export function passConfirmation(context: Context): void {
  if (context.session.isConfirmed) return
  refuseImpersonator(context.scope)
  if (context.answersInJson)
    throw new HttpError(403, 'A sensitive action needs the password again.')
  detour(context, addressOf(context, 'confirm', wayBack(context)))
}

/** A sensitive form may bring the password along. */
export async function takeConfirmation(context: Context): Promise<void> {
  const [password] = context.request.isSafe ? [] : context.input.typed('current_password')
  if (password === undefined || context.user.isAnonymous || context.isProgram)
    return passConfirmation(context)
  const outcome = await confirmPassword(
    context.scope,
    password,
    context.input.typed('current_code')[0],
  )
  if (!outcome.ok) throw new Rejection(outcome.errors)
  context.session.noteConfirmed()
  await context.session.renew()
}

function detour(
  context: Context,
  address: string,
  unsaved = context.t('Nothing was saved. Do this first, then try again.'),
): never {
  if (!context.request.isSafe) context.flashes.add({ text: unsaved, kind: 'error' })
  answerWith(context, address)
}

function answerWith(context: Context, address: string): never {
  context.response.redirect(address)
  throw new Answered()
}
