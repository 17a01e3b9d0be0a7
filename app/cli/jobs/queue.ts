import { record } from '../../accounts/audit/record.ts'
import { scopeForOwnCode } from '../../api/site-api.ts'
import { Jobs } from '../../jobs/api.ts'
import type { JobStatus } from '../../jobs/store.ts'
import { SetupError } from '../../shared/setup-error.ts'
import type { SiteFlags } from '../site.ts'
import { printList } from '../table.ts'
import { withJobs } from './open-jobs.ts'

const MOST_LISTED = 1000

export function list(flags: SiteFlags & { status?: JobStatus; json?: boolean }): Promise<void> {
  return withJobs(flags, async ({ services }) => {
    const queue = Jobs.for(services)
    const { status, json } = flags
    const schedules = await queue.schedules()
    const jobs = await queue.list({ status, limit: MOST_LISTED })
    const total = await queue.count({ status })
    if (json) return console.log(JSON.stringify({ schedules, jobs, total }, null, 2))
    if (!status && schedules.length > 0) {
      printList(
        schedules.map((each) => ({ ...each })),
        {},
      )
      console.log()
    }
    printList(
      jobs.map(({ lastError, ...job }) => ({ ...job, lastError })),
      {},
    )
    if (total === 0)
      console.log(status ? `No job has the status ${status}.` : 'The queue is empty.')
    if (total > jobs.length) console.log(`These are the newest ${jobs.length} of ${total}.`)
  })
}

const WORDS = {
  retry: ['Jobs that will be tried again', 'has no error, or another with its key is queued'],
  discard: ['Jobs discarded', 'is running'],
}

export function change(
  verb: 'retry' | 'discard',
  given: string[],
  flags: SiteFlags & { failed?: boolean },
): Promise<void> {
  if (given.length > 0 === Boolean(flags.failed) || given.some((id) => !/^\d{1,15}$/.test(id)))
    throw new SetupError('Give the ids that "portico jobs list" shows, or else --failed.')
  return withJobs(flags, async ({ services }) => {
    const queue = Jobs.for(services)
    const ids = flags.failed
      ? (await queue.list({ status: 'failed', limit: Number.MAX_SAFE_INTEGER })).map(({ id }) => id)
      : given.map(Number)
    const refused: number[] = []
    for (const id of ids) {
      if (!(await queue[verb](id))) refused.push(id)
      else await record(scopeForOwnCode(services), `job.${verb}`, undefined, { job: id })
    }
    const [done, why] = WORDS[verb]
    console.log(`${done}: ${ids.length - refused.length}.`)
    if (refused.length > 0 && !flags.failed)
      throw new SetupError(
        `Left as it is: ${refused.join(', ')}. It is not in the queue, or ${why}.`,
      )
  })
}
