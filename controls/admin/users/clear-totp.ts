import { Control } from 'portico'

export default class ClearTotpControl extends Control {
  static sensitive = true

  async launch(): Promise<void> {
    const account = (await this.accounts.find(Number(this.input.get('id')))) ?? this.notFound()
    // Otherwise a stolen session and password could do what their owner needs a code for.
    if (account.id === this.user.id)
      this.reject(this.t('Turn off your own authenticator app under Security.'))
    const outcome = await this.accounts.totp.clear(account)
    if (!outcome.ok) this.reject(outcome.errors)
    this.flash(this.t('{name} can log on without a code.', { name: account }))
    return this.redirect('admin/users/edit', { id: account.id })
  }
}
