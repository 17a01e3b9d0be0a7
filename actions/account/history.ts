import { members, Script } from 'portico'

export default class HistoryScript extends Script {
  static access = members

  async launch(): Promise<void> {
    const filter = { subjectId: this.user.id }
    const paging = this.paginate(await this.audit.count(filter))
    const entries = await this.audit.list({ ...filter, ...paging })
    this.render('account/history', { entries, paging })
  }
}
