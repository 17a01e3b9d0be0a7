import { Control, members } from 'portico'

export default class UnimpersonateControl extends Control {
  static access = members

  async launch(): Promise<void> {
    const { user, impersonator } = this
    if (!impersonator) return this.redirect()
    await this.endImpersonation()
    this.flash('You are yourself again.')
    return this.redirect('admin/users/edit', { id: user.id })
  }
}
