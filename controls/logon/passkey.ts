import { Control, guests } from 'portico'

export default class PasskeyControl extends Control {
  static access = guests

  async launch(): Promise<void> {
    const { passkeys } = this.accounts
    if (this.input.get('intent') === 'options') return this.json(await passkeys.optionsForLogon())
    const user = await passkeys.authenticate(this.input.get('response'))
    if (user)
      return this.logon(user, { way: 'passkey', remember: Boolean(this.input.get('remember')) })
    this.flash('That passkey did not work. Please try again.', 'error')
    return this.redirect('logon', { next: this.input.get('next') })
  }
}
