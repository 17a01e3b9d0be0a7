import { anyone, Script } from 'portico'

export default class VerifyScript extends Script {
  static access = anyone

  async launch(): Promise<void> {
    const link = await this.accounts.findLink('verify', this.input.get('token'))
    this.render('verify', { link })
  }
}
