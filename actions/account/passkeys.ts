import { members, Script } from 'portico'

export default class PasskeysScript extends Script {
  static access = members
  static sensitive = true

  async launch(): Promise<void> {
    this.render('account/passkeys', { passkeys: await this.accounts.passkeys.list(this.user) })
  }
}
