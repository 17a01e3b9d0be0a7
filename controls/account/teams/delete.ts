import { Control } from 'portico'

export default class DeleteTeamControl extends Control {
  static sensitive = true

  async launch(): Promise<void> {
    const team =
      (await this.accounts.teams.findOwn(Number(this.input.get('id')))) ?? this.notFound()
    if (!team.mayManage) this.notFound()
    const outcome = await this.accounts.teams.delete(team)
    if (!outcome.ok) this.reject(outcome.errors)
    this.flash('Deleted.')
    const isOwn = this.user.teams.some(({ id }) => id === team.id)
    return this.redirect(isOwn || !this.hasAction('admin/teams') ? 'account/teams' : 'admin/teams')
  }
}
