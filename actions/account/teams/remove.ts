import { Script } from 'portico'

/** Without a `user`, it is the member who leaves. */
export default class RemoveMemberScript extends Script {
  async launch(): Promise<void> {
    const team =
      (await this.accounts.teams.findOwn(Number(this.input.get('id')))) ?? this.notFound()
    const member = await this.accounts.find(Number(this.input.get('user') || this.user.id))
    if (!member?.teams.some(({ id }) => id === team.id)) this.notFound()
    const isSelf = member.id === this.user.id
    if (!isSelf && !team.mayManage) this.notFound()
    this.render('account/teams/remove', { team, member, isSelf })
  }
}
