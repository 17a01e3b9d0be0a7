import { Control } from 'portico'
import { z } from 'zod'

const text = z.string().default('')
const form = z.object({ password: text, password_confirm: text })

export default class ResetPasswordControl extends Control {
  async launch(): Promise<void> {
    const { password, password_confirm } = await this.validate(form)
    const token = this.input.get('token')
    const outcome = await this.accounts.resetPassword(token, {
      password,
      confirmation: password_confirm,
    })
    if (!outcome.ok) this.reject(outcome.errors)
    this.flash(this.t('The password of {name} is changed.', { name: outcome.user }))
    return this.redirect('logon')
  }
}
