import { Control } from 'portico'

export default class AllTeamsControl extends Control {
  async launch(): Promise<void> {
    const outcome = await this.accounts.teams.create(this.input.get('name'))
    if (!outcome.ok) this.reject(outcome.errors)
    this.flash('The team is made. Now invite its members.')
    return this.redirect('account/teams/show', { id: outcome.team.id })
  }
}
