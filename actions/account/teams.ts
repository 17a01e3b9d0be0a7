import { Script } from 'portico'

export default class TeamsScript extends Script {
  async launch(): Promise<void> {
    const { teams } = this.accounts
    this.render('account/teams', {
      invitations: await teams.invitationsTo(this.user),
      mayCreate: teams.mayCreate(),
    })
  }
}
