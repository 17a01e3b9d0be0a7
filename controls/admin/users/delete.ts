import { Control } from 'portico'

export default class DeleteUserControl extends Control {
  async launch(): Promise<void> {
    const account = (await this.accounts.find(Number(this.input.get('id')))) ?? this.notFound()
    const outcome = await this.accounts.delete(account)
    if (!outcome.ok) this.reject(outcome.errors)
    this.flash(this.t('{name} is deleted.', { name: account }))
    return this.redirect('admin/users')
  }
}
