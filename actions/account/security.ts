import { members, Script } from 'portico'

export default class SecurityScript extends Script {
  static access = members

  async launch(): Promise<void> {
    this.render('account/security', {
      passkeys: await this.accounts.passkeys.list(this.user),
      tokens: await this.accounts.apiTokens.list(this.user),
    })
  }
}
