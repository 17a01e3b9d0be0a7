import { Control } from 'portico'
import { z } from 'zod'

const form = z.object({
  intent: z.enum(['enable', 'renew', 'disable', 'continue']),
  code: z.string().default(''),
})

export default class TotpControl extends Control {
  static sensitive = true

  async launch(): Promise<void> {
    const { intent, code } = await this.validate(form)
    if (intent === 'continue') return this.redirectOnward()
    if (intent === 'disable') return this.#disable(code)
    const outcome = await (intent === 'renew'
      ? this.accounts.totp.renewRecoveryCodes(this.user, code)
      : this.accounts.totp.enable(this.user, this.#shownSecret(), code))
    if (!outcome.ok) this.reject(outcome.errors)
    this.session.delete('portico.totp')
    this.session.setSealed('portico.recoveryCodes', outcome.recoveryCodes)
    if (intent === 'enable')
      this.flash('Your authenticator app is on, and you are logged off everywhere else.')
    return this.redirect('account/totp', { next: this.input.get('next') })
  }

  async #disable(code: string): Promise<void> {
    const outcome = await this.accounts.totp.disable(this.user, code)
    if (!outcome.ok) this.reject(outcome.errors)
    this.flash('Your authenticator app is off.')
    return this.redirect(this.hasAction('account/security') ? 'account/security' : undefined)
  }

  #shownSecret(): string {
    const secret = this.session.getSealed('portico.totp')
    if (typeof secret === 'string') return secret
    this.reject(this.t('This page was out of date. Please try again.'))
  }
}
