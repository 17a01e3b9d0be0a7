import { Script } from 'portico'

export default class InvitationsScript extends Script {
  async launch(): Promise<void> {
    const all = await this.accounts.invitations.list()
    const paging = this.paginate(all.length, 25)
    this.render('admin/invitations', {
      paging,
      invitations: all.slice(paging.offset, paging.offset + paging.limit),
      groups: await this.accounts.groups.list(),
      now: this.request.startedAt,
    })
  }
}
