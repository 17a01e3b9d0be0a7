import { anyone, Script } from 'portico'

export default class VerifyScript extends Script {
  static access = anyone

  async launch(): Promise<void> {
    const token = this.input.get('token')
    const link = await this.accounts.findLink('verify', token)
    // A registration holds no name while it waits, so somebody else may have taken it.
    const needsName =
      link && !link.userId && (await this.accounts.find(link.username)) !== undefined
    this.render('verify', { link, needsName, token })
  }
}
