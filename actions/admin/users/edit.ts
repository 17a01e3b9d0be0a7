import { Script } from 'portico'

export default class EditUserScript extends Script {
  async launch(): Promise<void> {
    const account = (await this.accounts.find(Number(this.input.get('id')))) ?? this.notFound()
    this.render('admin/users/edit', {
      account,
      groups: await this.accounts.groups.list(),
      sessions: await this.accounts.sessions.list(account),
      entries: await this.audit.list({ subjectId: account.id, limit: 5 }),
    })
  }
}
