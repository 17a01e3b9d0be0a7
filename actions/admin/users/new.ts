import { Script } from 'portico'

export default class NewUserScript extends Script {
  async launch(): Promise<void> {
    this.render('admin/users/new', { groups: await this.accounts.groups.list() })
  }
}
