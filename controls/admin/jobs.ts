import { Control, Jobs } from 'portico'
import { z } from 'zod'

const id = z.coerce.number().int()
const form = z.union([
  z.object({ retry: id }),
  z.object({ discard: id }),
  z.object({ run: z.string() }),
])

export default class JobsControl extends Control {
  async launch(): Promise<void> {
    const asked = await this.validate(form)
    const queue = Jobs.for(this)
    if ('retry' in asked) {
      if (!(await queue.retry(asked.retry)))
        this.reject(this.t('This job is done or running, or another like it is in the queue.'))
      await this.audit.record('job.retry', { details: { job: asked.retry } })
      this.flash('The job will be tried again.')
    } else if ('discard' in asked) {
      if (!(await queue.discard(asked.discard))) this.reject(this.t('This job is done or running.'))
      await this.audit.record('job.discard', { details: { job: asked.discard } })
      this.flash('The job was discarded.')
    } else {
      if (!(await queue.schedules()).some(({ name }) => name === asked.run)) this.notFound()
      if (!(await queue.runNow(asked.run))) this.reject(this.t('Its last run has not ended yet.'))
      await this.audit.record('job.run', { details: { name: asked.run } })
      this.flash('The job is in the queue.')
    }
  }
}
