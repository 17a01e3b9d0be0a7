import { and, eq, lt, ne } from 'drizzle-orm'
import { Job } from 'portico'
import { tickets } from '../../db/schema.ts'
import { Tickets } from '../models.ts'

export default class RemindJob extends Job {
  static schedule = '0 3 * * *'

  async launch(): Promise<void> {
    const isOverdue = and(lt(tickets.dueAt, this.now), ne(tickets.status, 'closed'))
    // All of the mails are queued or none is, so a second attempt repeats nothing.
    await this.db.transaction(async () => {
      for (const user of await this.accounts.list({
        group: 'staff',
        status: 'active',
        limit: 1000,
      })) {
        const where = and(isOverdue, eq(tickets.assigneeId, user.id))
        const overdue = await Tickets.for(this).as(user).list({ where, sort: 'dueAt' })
        if (user.email && overdue.length) await this.mail.send('overdue', user.email, { overdue })
      }
    })
  }
}
