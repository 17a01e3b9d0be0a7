import { Script } from 'portico'

export default class ClearTotpScript extends Script {
  async launch(): Promise<void> {
    const account = (await this.accounts.find(Number(this.input.get('id')))) ?? this.notFound()
    this.render('admin/users/clear-totp', { account })
  }
}
