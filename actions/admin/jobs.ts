import { Jobs, Script } from 'portico'
import { z } from 'zod'

const query = z.object({
  status: z.enum(['waiting', 'running', 'failed']).optional().catch(undefined),
})

export default class JobsScript extends Script {
  async launch(): Promise<void> {
    const { status } = await this.validate(query)
    const queue = Jobs.for(this)
    const counts = {
      waiting: await queue.count({ status: 'waiting' }),
      running: await queue.count({ status: 'running' }),
      failed: await queue.count({ status: 'failed' }),
    }
    const total = status ? counts[status] : counts.waiting + counts.running + counts.failed
    const paging = this.paginate(total, 25)
    this.render('admin/jobs', {
      status,
      counts,
      paging,
      jobs: await queue.list({ status, limit: paging.limit, offset: paging.offset }),
      schedules: await queue.schedules(),
    })
  }
}
