import { Script } from 'portico'
import { z } from 'zod'

const query = z.object({ status: z.enum(['queued', 'sent', 'failed']).optional().catch(undefined) })

export default class OutboxScript extends Script {
  async launch(): Promise<void> {
    const { status } = await this.validate(query)
    const paging = this.paginate(await this.mail.count({ status }), 25)
    this.render('admin/mail', {
      status,
      paging,
      mails: await this.mail.list({ status, ...paging }),
    })
  }
}
