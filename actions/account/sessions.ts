import { members, Script } from 'portico'

export default class SessionsScript extends Script {
  static access = members

  async launch(): Promise<void> {
    this.render('account/sessions', { sessions: await this.accounts.sessions.list(this.user) })
  }
}
