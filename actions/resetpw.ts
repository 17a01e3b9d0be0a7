import { anyone, Script } from 'portico'

export default class ResetPasswordScript extends Script {
  static access = anyone

  async launch(): Promise<void> {
    const link = await this.accounts.findLink('resetpw', this.input.get('token'))
    this.render('resetpw', { link })
  }
}
