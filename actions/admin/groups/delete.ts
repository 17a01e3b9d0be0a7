import { Script } from 'portico'

export default class DeleteGroupScript extends Script {
  async launch(): Promise<void> {
    const groups = await this.accounts.groups.list()
    const group = groups.find(({ name }) => name === this.input.get('name')) ?? this.notFound()
    this.render('admin/groups/delete', { group })
  }
}
