import { anyone, Script } from 'portico'

export default class SetupScript extends Script {
  static access = anyone

  async launch(): Promise<void> {
    const link = await this.accounts.findLink('setup', this.input.get('token'))
    if (!link) this.response.status = 404
    this.render('setup', { link })
  }
}
