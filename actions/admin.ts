import { Script } from 'portico'

const DAYS = 30

export default class OverviewScript extends Script {
  static menu = 'Admin'

  async launch(): Promise<void> {
    const { accounts, audit, mail } = this
    this.render('admin', {
      users: await accounts.count(),
      pending: await accounts.count({ status: 'pending' }),
      suspended: await accounts.count({ status: 'suspended' }),
      oldHashes: await accounts.countOldHashes(),
      failedMails: await mail.count({ status: 'failed' }),
      signUps: await audit.countByDay(['register', 'account.create'], DAYS),
      logons: await audit.countByDay(['logon'], DAYS),
      entries: await audit.list({ limit: 6 }),
    })
  }
}
