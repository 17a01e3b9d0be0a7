import { type SQL, sql } from 'drizzle-orm'
import pLimit from 'p-limit'
import { Deadline } from '../../db/deadline.ts'
import { QueryError } from '../../db/errors.ts'
import type { Share } from '../../db/transactions.ts'
import type { SiteApi } from '../api/site-api.ts'
import type { Setback, Task } from '../queue/leases.ts'
import type { Lane } from '../queue/worker.ts'
import type { Settings } from '../settings.ts'
import { HOUR } from '../shared/clock.ts'
import { describeError } from '../shared/log.ts'
import type { Uses } from '../shared/services.ts'
import { fromStored, InputError, withoutInput } from './input.ts'
import type { JobKind } from './kind.ts'
import { jobs } from './tables.ts'

const LEASE_SECONDS = 30
const CONNECTIONS_EACH = 2
/** However many jobs run, these are left for pages, mail and the leases. */
const SPARE_CONNECTIONS = 2
const LONGEST_RETRY_SECONDS = 6 * HOUR
const LONGEST_REASON = 1000

interface QueuedJob extends Task {
  name: string
  input: string | null
}

/** How one attempt at a job ended. */
export interface JobResult {
  id: number
  name: string
  /** `waiting` if it will be tried again. */
  status: 'done' | 'waiting' | 'failed'
  error?: string
}

export interface JobLaneOptions {
  kinds: JobKind[]
  api: SiteApi
  concurrency: number
  poolSize: number | undefined
  where?: SQL
  onResult?(result: JobResult): void
}

type Services = Uses<'clock' | 'log' | 'transactions'> & { config: Settings }

/** A lane of the queue for these kinds of job. Any other is left for a process that knows it. */
export class JobLane implements Lane<QueuedJob> {
  readonly table = jobs
  readonly columns = sql`name, input`
  readonly leaseSeconds = LEASE_SECONDS
  readonly names: string[]
  readonly concurrency: number
  readonly where: SQL | undefined
  readonly #shareOfAll: Share

  constructor(
    private readonly services: Services,
    private readonly options: JobLaneOptions,
  ) {
    this.names = options.kinds.map(({ name }) => name)
    this.concurrency = options.concurrency
    this.where = options.where
    const { poolSize = Number.POSITIVE_INFINITY } = options
    this.#shareOfAll = pLimit(Math.max(poolSize - SPARE_CONNECTIONS, 1))
  }

  async run(job: QueuedJob, interrupted: AbortSignal): Promise<void> {
    const { id, name, attempts, wasCutOff } = job
    const { clock, config, log } = this.services
    const kind = this.#kindOf(job)
    if (wasCutOff && attempts > kind.attempts)
      throw new Error('Its process ended during its last attempt, so it is not started again.')
    if (wasCutOff) log.warn({ job: name, id }, 'A job was cut off, and is started again')
    await this.#inTime(kind, interrupted, async (signal) => {
      const input = await fromStored(kind, job.input)
      const { db, accounts, audit, mail } = this.options.api
      const now = clock()
      await kind.launch({
        db,
        accounts,
        audit,
        mail,
        config,
        id,
        number: attempts,
        input,
        now,
        signal,
      })
    })
    log.debug({ job: name, id }, 'A job is done')
    this.options.onResult?.({ id, name, status: 'done' })
  }

  onFailure(job: QueuedJob, error: unknown): Setback {
    const { id, name, attempts, input } = job
    const { log } = this.services
    const kind = this.#kindOf(job)
    const reason = withoutInput(reasonOf(error), input).slice(0, LONGEST_REASON) || 'It failed.'
    const details = { job: name, id, attempts, error: withoutInput(describeError(error), input) }
    // A wrong input, its own or one that it enqueues, will be as wrong the next time.
    const isLast = attempts >= kind.attempts || error instanceof InputError
    if (isLast) log.error(details, 'A job failed')
    else log.warn(details, 'A job failed, and will be tried again')
    this.options.onResult?.({ id, name, status: isLast ? 'failed' : 'waiting', error: reason })
    const longest = Math.max(kind.retrySeconds, LONGEST_RETRY_SECONDS)
    const wait = Math.min(kind.retrySeconds * 4 ** (attempts - 1), longest)
    return { reason, retrySeconds: isLast ? undefined : wait }
  }

  /** Code cannot be stopped. So it is told, loses the database, and is no longer waited for. */
  #inTime(
    { timeLimitSeconds }: JobKind,
    interrupted: AbortSignal,
    work: (signal: AbortSignal) => Promise<void>,
  ): Promise<void> {
    const deadline = new Deadline(timeLimitSeconds, 'static timeLimitSeconds')
    const controller = new AbortController()
    return new Promise((resolve, reject) => {
      const stop = (reason: unknown): void => {
        clearTimeout(timer)
        reject(reason)
        controller.abort(reason)
        deadline.cutShort()
      }
      const watch = (): void => {
        if (!deadline.hasPassed) timer = setTimeout(watch, deadline.msLeft)
        else stop(new Error(`It took over ${timeLimitSeconds} seconds (${deadline.setting}).`))
      }
      const finish = (): void => {
        clearTimeout(timer)
        if (!deadline.hasPassed) deadline.lift()
      }
      let timer = setTimeout(watch, deadline.msLeft)
      interrupted.onabort = () => stop(interrupted.reason)
      const { transactions } = this.services
      const own = pLimit(CONNECTIONS_EACH)
      const share: Share = (query) => own(() => this.#shareOfAll(query))
      transactions
        .until(deadline, () => transactions.rationed(share, () => work(controller.signal)))
        .finally(finish)
        .then(resolve, (error: unknown) => (deadline.hasPassed ? watch() : reject(error)))
    })
  }

  #kindOf({ name }: QueuedJob): JobKind {
    const kind = this.options.kinds.find((each) => each.name === name)
    if (!kind) throw new Error(`The job "${name}" was claimed, and is not known.`)
    return kind
  }
}

/** Drizzle's own message is only the statement, and `fetch`'s only "fetch failed". */
function reasonOf(error: unknown): string {
  if (!(error instanceof Error)) {
    const message: unknown = Reflect.get(Object(error), 'message')
    return typeof message === 'string' ? message : describeError(error)
  }
  const cause = error.cause instanceof Error ? `: ${error.cause.message}` : ''
  if (error instanceof AggregateError) return error.errors.map(reasonOf).join('; ') || error.message
  return QueryError.behind(error)?.message ?? error.message + cause
}
