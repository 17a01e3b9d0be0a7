import { Script } from 'portico'

export default class AllTeamsScript extends Script {
  async launch(): Promise<void> {
    const search = this.input.get('q')
    const paging = this.paginate(await this.accounts.teams.count({ search }), 25)
    const { limit, offset } = paging
    this.render('admin/teams', {
      paging,
      search,
      teams: await this.accounts.teams.list({ search, limit, offset }),
    })
  }
}
