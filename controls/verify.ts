import { Control } from 'portico'
import { z } from 'zod'

const form = z.object({
  intent: z.enum(['verify', 'resend', 'cancel']).default('verify'),
  password: z.string().optional(),
  username: z.string().optional(),
})

export default class VerifyControl extends Control {
  async launch(): Promise<void> {
    const { intent, ...confirmation } = await this.validate(form)
    if (intent === 'resend') return this.#resend()
    if (intent === 'cancel') return this.#cancel()
    const outcome = await this.accounts.verifyEmail(this.input.get('token'), confirmation)
    if (!outcome.ok) this.reject(outcome.errors)
    const { user, isNew } = outcome
    this.flash(this.t('{email} is confirmed.', { email: user.email }))
    if (this.config.teams && (await this.accounts.teams.invitationsTo(user)).length > 0)
      this.flash('You are invited to a team. Look under Teams in your account.', 'info')
    if (isNew) this.session.delete('portico.proof')
    if (user.status === 'pending')
      this.flash('We will mail you once your account is approved.', 'info')
    return isNew && user.status === 'active' ? this.logon(user) : this.redirectOnward()
  }

  async #resend(): Promise<void> {
    const email = await this.accounts.resendVerification(this.authenticateUser())
    if (email) this.flash(this.t('We have sent a new link to {email}.', { email }))
    return this.redirectOnward()
  }

  async #cancel(): Promise<void> {
    await this.accounts.cancelEmailChange(this.authenticateUser())
    this.flash('Your email address stays as it is.')
    return this.redirectOnward()
  }
}
