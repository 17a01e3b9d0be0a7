import { Script } from 'portico'

export default class GroupsScript extends Script {
  async launch(): Promise<void> {
    this.render('admin/groups', { groups: await this.accounts.groups.list() })
  }
}
