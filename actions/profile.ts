import { members, Script } from 'portico'

export default class ProfileScript extends Script {
  static access = members

  async launch(): Promise<void> {
    if (!this.hasAction('account/providers')) return this.render('profile')
    this.render('profile', { providers: await this.accounts.providers.list(this.user) })
  }
}
