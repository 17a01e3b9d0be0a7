import { members, Script } from 'portico'

export default class ProvidersScript extends Script {
  static access = members

  async launch(): Promise<void> {
    this.render('account/providers', { providers: await this.accounts.providers.list(this.user) })
  }
}
