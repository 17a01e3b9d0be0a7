import { members, Script } from 'portico'

export default class TotpScript extends Script {
  static access = members
  static sensitive = true

  async launch(): Promise<void> {
    return this.user.hasTotp ? this.#showStatus() : this.#showSetup()
  }

  async #showSetup(): Promise<void> {
    // The secret is kept, because a phone may reload the page while its owner is in the app.
    const kept = this.session.getSealed('portico.totp')
    const setup = await this.accounts.totp.prepare(
      this.user,
      typeof kept === 'string' ? kept : undefined,
    )
    this.session.setSealed('portico.totp', setup.secret)
    this.render('account/totp-setup', { setup })
  }

  async #showStatus(): Promise<void> {
    const codes = this.session.getSealed('portico.recoveryCodes')
    if (!codes) {
      const codesLeft = await this.accounts.totp.countRecoveryCodes(this.user)
      return this.render('account/totp', { codesLeft })
    }
    this.session.delete('portico.recoveryCodes')
    this.render('account/recovery-codes', { codes, next: this.input.get('next') })
  }
}
