import { Control } from 'portico'

export default class ImpersonateControl extends Control {
  static sensitive = true

  async launch(): Promise<void> {
    const account = (await this.accounts.find(Number(this.input.get('id')))) ?? this.notFound()
    return this.impersonate(account)
  }
}
