import { Control } from 'portico'

export default class DeleteGroupControl extends Control {
  async launch(): Promise<void> {
    const outcome = await this.accounts.groups.remove(this.input.get('name'))
    if (!outcome.ok) this.reject(outcome.errors)
    this.flash(this.t('The group {name} is removed.', { name: outcome.name }))
    return this.redirect('admin/groups')
  }
}
