import { Script } from 'portico'

export default class AuditScript extends Script {
  async launch(): Promise<void> {
    const asked = { event: this.input.get('event'), user: this.input.get('user').trim() }
    // A name that has no account matches nothing.
    const userId = asked.user ? ((await this.accounts.find(asked.user))?.id ?? 0) : undefined
    const filter = { event: asked.event, userId }
    const paging = this.paginate(await this.audit.count(filter), 50)
    const entries = await this.audit.list({ ...filter, ...paging })
    this.render('admin/audit', { asked, paging, entries, events: await this.audit.events() })
  }
}
