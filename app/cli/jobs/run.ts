import { sql } from 'drizzle-orm'
import { record } from '../../accounts/audit/record.ts'
import { scopeForOwnCode } from '../../api/site-api.ts'
import { InputError, toStored } from '../../jobs/input.ts'
import type { JobKind } from '../../jobs/kind.ts'
import type { JobResult } from '../../jobs/lane.ts'
import type { JobQueue } from '../../jobs/queue.ts'
import { SCHEDULE_KEY } from '../../jobs/schedules.ts'
import { workerFor } from '../../portal/background.ts'
import { didYouMean, SetupError } from '../../shared/setup-error.ts'
import { logStrayRejections } from '../signals.ts'
import type { SiteFlags } from '../site.ts'
import { withJobs } from './open-jobs.ts'

/** It goes through the queue like any other, so that it is shown, and survives this command. */
export function run(name: string, flags: SiteFlags & { input?: string }): Promise<void> {
  return withJobs(flags, async (site) => {
    const { queue, services } = site
    const id = await add(queue, kindNamed(queue, name), flags.input)
    await record(scopeForOwnCode(services), 'job.run', undefined, { name })
    const results: JobResult[] = []
    const worker = workerFor(site, {
      where: sql`id = ${id ?? 0}`,
      onResult: (result) => results.push(result),
    })
    logStrayRejections(services.log)
    const interrupt = (): void => void worker?.stop(0)
    process.once('SIGINT', interrupt).once('SIGTERM', interrupt)
    await worker?.drain()
    await worker?.stop(0)
    const { status, error } = results.at(-1) ?? {}
    if (status === 'done') return console.log(`The job "${name}" is done.`)
    if (!status)
      throw new SetupError(
        `The job "${name}" is in the queue as ${id}, and is left to another process.`,
      )
    const outlook = status === 'waiting' ? 'will be tried again' : 'has no attempt left'
    throw new SetupError(`The job "${name}" failed, and ${outlook}: ${error}`)
  })
}

function kindNamed({ kinds }: JobQueue, name: string): JobKind {
  const own = kinds.filter(({ jobClass }) => jobClass)
  const kind = own.find((each) => each.name === name)
  if (kind) return kind
  const names = own.map((each) => each.name)
  throw new SetupError(
    `There is no job "${name}".${didYouMean(name, names) || ` The site has: ${names.join(', ') || 'none'}.`}`,
  )
}

/** No other process is told, so that this one gets it. */
async function add(queue: JobQueue, kind: JobKind, json?: string): Promise<number | undefined> {
  const { name, recurrence } = kind
  if (recurrence && json === undefined)
    return (await queue.schedules.runNow(name, false)) ?? queue.store.findByKey(name, SCHEDULE_KEY)
  try {
    const input = await toStored(kind, json === undefined ? undefined : JSON.parse(json))
    return await queue.store.add({ name, input }, false)
  } catch (error) {
    if (!(error instanceof InputError || error instanceof SyntaxError)) throw error
    const fault = error instanceof InputError ? error.message : 'The input is not JSON'
    throw new SetupError(`${fault.replace(/\.$/, '')}. Give it as in --input '{"id": 7}'.`)
  }
}
