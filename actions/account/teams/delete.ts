import { Script } from 'portico'

export default class DeleteTeamScript extends Script {
  async launch(): Promise<void> {
    const team =
      (await this.accounts.teams.findOwn(Number(this.input.get('id')))) ?? this.notFound()
    if (!team.mayManage) this.notFound()
    this.render('account/teams/delete', { team })
  }
}
