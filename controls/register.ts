import { Control } from 'portico'
import { z } from 'zod'

// The account API judges the values, so that every failure shows at once.
const text = z.string().default('')
const form = z.looseObject({ username: text, email: text, password: text, password_confirm: text })

export default class RegisterControl extends Control {
  async launch(): Promise<void> {
    const { username, email, password, password_confirm, ...fields } = await this.validate(form)
    const details = { username, email, password, confirmation: password_confirm, fields }
    const outcome = await this.accounts.register(details)
    if (!outcome.ok) this.reject(outcome.errors)
    await this.logon(outcome.user)
    this.flash(this.t('Welcome! We have sent a link to {email} to confirm it.', { email }))
  }
}
