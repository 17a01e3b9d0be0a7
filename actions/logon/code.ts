import { guests, Script } from 'portico'

export default class CodeScript extends Script {
  static access = guests

  async launch(): Promise<void> {
    const account = await this.accounts.totp.waitingUser()
    const next = this.input.get('next')
    if (!account) this.flash('That took too long. Please log on again.', 'error')
    if (!account) return this.redirect(this.hasAction('logon') ? 'logon' : undefined, { next })
    this.render('logon/code', { account, isRecovery: this.input.get('recovery') !== '', next })
  }
}
