import { Control } from 'portico'
import { z } from 'zod'

const text = z.string().default('')
const form = z.object({ current_password: text, password: text, password_confirm: text })

export default class ChangePasswordControl extends Control {
  async launch(): Promise<void> {
    const { current_password, password, password_confirm } = await this.validate(form)
    const change = { currentPassword: current_password, password, confirmation: password_confirm }
    const outcome = await this.accounts.changePassword(this.user, change)
    if (!outcome.ok) this.reject(outcome.errors)
    await this.session.renew()
    if (this.config.logon.keepPassword) this.session.setSealed('password', password)
    this.flash('Your password is changed, and you are logged off everywhere else.')
    return this.redirectOnward()
  }
}
