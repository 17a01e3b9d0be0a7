import { Control } from 'portico'

export default class DeleteAccountControl extends Control {
  static sensitive = true

  async launch(): Promise<void> {
    const outcome = await this.accounts.delete(this.user)
    if (!outcome.ok) this.reject(outcome.errors)
    this.flash('Your account is deleted.')
    return this.logoff()
  }
}
