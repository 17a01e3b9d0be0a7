import { guests, Script } from 'portico'

export default class LogonLinkScript extends Script {
  static access = guests

  async launch(): Promise<void> {
    const token = this.input.get('token')
    const next = this.input.get('next')
    if (!token) return this.render('logon/link-request', { next })
    this.render('logon/link', { link: await this.accounts.findLink('logon/link', token), next })
  }
}
