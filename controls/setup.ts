import { Control } from 'portico'
import { z } from 'zod'

const text = z.string().default('')
const form = z.object({ username: text, email: text, password: text, password_confirm: text })

export default class SetupControl extends Control {
  async launch(): Promise<void> {
    const { password_confirm, ...typed } = await this.validate(form)
    const account = this.user.isAnonymous ? { ...typed, confirmation: password_confirm } : undefined
    const outcome = await this.accounts.setUp(this.input.get('token'), account)
    if (!outcome.ok) this.reject(outcome.errors)
    if (account) await this.logon(outcome.user)
    this.flash('You are now the administrator.')
    return this.redirect('admin')
  }
}
