import { Script } from 'portico'

export default class DirectoryScript extends Script {
  static menu = 'Members'

  async launch(): Promise<void> {
    const search = this.input.get('q')
    const filter = { search, status: 'active' } as const
    const paging = this.paginate(await this.accounts.count(filter), 24)
    const members = await this.accounts.list({ ...filter, ...paging })
    this.render('directory', { search, paging, members })
  }
}
