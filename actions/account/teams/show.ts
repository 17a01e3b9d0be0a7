import { Script } from 'portico'

export default class TeamScript extends Script {
  async launch(): Promise<void> {
    const { teams } = this.accounts
    const team = (await teams.findOwn(Number(this.input.get('id')))) ?? this.notFound()
    const paging = this.paginate(await this.accounts.count({ teamId: team.id }), 50)
    this.render('account/teams/show', {
      team,
      paging,
      members: await teams.members(team, { limit: paging.limit, offset: paging.offset }),
      invitations: team.mayManage ? await teams.invitations(team) : [],
      roles: teams.roles,
    })
  }
}
