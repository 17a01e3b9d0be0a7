import { Control } from 'portico'
import { z } from 'zod'

const form = z.object({
  password: z.string().default(''),
  intent: z.enum(['confirm', 'resend', 'cancel']).default('confirm'),
})

export default class VerifyControl extends Control {
  async launch(): Promise<void> {
    const { password, intent } = await this.validate(form)
    if (intent === 'confirm') await this.confirm(password)
    if (intent === 'resend') await this.resend()
    if (intent === 'cancel') await this.cancel()
    return this.redirect(this.input.get('next'))
  }

  async confirm(password: string): Promise<void> {
    const outcome = await this.accounts.confirmEmail(this.input.get('token'), password)
    if (!outcome.ok) this.reject(outcome.errors)
    this.flash(this.t('{email} is confirmed.', { email: outcome.user.email }))
  }

  async resend(): Promise<void> {
    const email = await this.accounts.resendConfirmation(this.authenticateUser())
    if (email) this.flash(this.t('We have sent a new link to {email}.', { email }))
  }

  async cancel(): Promise<void> {
    await this.accounts.cancelEmailChange(this.authenticateUser())
    this.flash(this.t('Your email address stays as it is.'))
  }
}
