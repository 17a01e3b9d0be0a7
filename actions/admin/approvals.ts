import { Script } from 'portico'

export default class ApprovalsScript extends Script {
  async launch(): Promise<void> {
    const paging = this.paginate(await this.accounts.count({ status: 'pending' }), 25)
    const accounts = await this.accounts.list({ status: 'pending', order: 'oldest', ...paging })
    this.render('admin/approvals', { accounts, paging })
  }
}
