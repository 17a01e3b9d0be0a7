import { Control } from 'portico'

export default class RemoveMemberControl extends Control {
  async launch(): Promise<void> {
    const team =
      (await this.accounts.teams.findOwn(Number(this.input.get('id')))) ?? this.notFound()
    const member = await this.accounts.find(Number(this.input.get('user') || this.user.id))
    if (!member?.teams.some(({ id }) => id === team.id)) this.notFound()
    const isSelf = member.id === this.user.id
    if (!isSelf && !team.mayManage) this.notFound()
    const outcome = await this.accounts.teams.leave(team, member)
    if (!outcome.ok) this.reject(outcome.errors)
    this.flash(this.t('{name} is no longer in {team}.', { name: member, team: team.name }))
    return isSelf
      ? this.redirect('account/teams')
      : this.redirect('account/teams/show', { id: team.id })
  }
}
