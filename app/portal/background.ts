import type { SQL } from 'drizzle-orm'
import { apiFor, scopeForOwnCode } from '../api/site-api.ts'
import { BUILT_IN_PREFIX } from '../jobs/kind.ts'
import { JobLane, type JobResult } from '../jobs/lane.ts'
import { CHANNEL } from '../jobs/store.ts'
import type { Task } from '../queue/leases.ts'
import { Poller } from '../queue/poller.ts'
import { type Lane, Worker } from '../queue/worker.ts'
import { CLEAN_UP } from './clean-up.ts'
import type { OpenServices } from './open-services.ts'

/** What a process does besides answering requests. */
export interface Duties {
  /** Whoever sends the mail also cleans up. */
  mail?: Lane<Task>
  /** Whether it runs the site's jobs. */
  jobs: boolean
  /** For tests: no job runs but through `runJobs`. */
  isManual?: boolean
  /** For `dev`, where each saved file is a start. */
  restartsOften?: boolean
}

/** The workers of one process: for mail, for Portico's upkeep, and for the site's jobs. */
export class Background {
  readonly mail: Worker | undefined
  readonly #upkeep: Worker | undefined
  readonly #jobs: Worker | undefined
  readonly #results: JobResult[] = []
  #poller: Poller | undefined

  constructor(
    private readonly site: OpenServices,
    private readonly duties: Duties,
  ) {
    const { services } = site
    const onResult = duties.isManual ? (each: JobResult) => this.#results.push(each) : undefined
    this.mail = duties.mail && new Worker(services, duties.mail)
    this.#upkeep = duties.mail && workerFor(site, { isUpkeep: true })
    this.#jobs = duties.jobs ? workerFor(site, { onResult }) : undefined
  }

  async start(): Promise<void> {
    const { services, queue, engine } = this.site
    await queue.schedules.register()
    if (this.duties.isManual) {
      this.#poller = new Poller(services, present([this.mail]))
      return
    }
    const jobs = this.#jobs
    if (jobs) {
      queue.onQueued = () => void jobs.wake()
      engine.listen?.(CHANNEL, queue.onQueued)
    }
    // A new SITE_SECRET is put to use by the clean-up, which should not wait for its turn.
    if (this.#upkeep && !this.duties.restartsOften) await queue.schedules.runNow(CLEAN_UP)
    this.#poller = new Poller(services, present([this.mail, this.#upkeep, jobs]), queue.schedules)
  }

  /** Runs whatever is due, and whatever that enqueues. Returns how the site's own jobs ended. */
  async runJobs(): Promise<JobResult[]> {
    await this.site.queue.schedules.enqueueDue()
    await this.#upkeep?.drain()
    await this.#jobs?.drain()
    return this.#results.splice(0)
  }

  /** Jobs can stop while the last requests are answered. Mail cannot, as those may queue some. */
  async stopJobs(graceSeconds = this.site.services.config.jobs.graceSeconds): Promise<void> {
    await Promise.all([this.#upkeep?.stop(0), this.#jobs?.stop(graceSeconds)])
  }

  async stop(): Promise<void> {
    await Promise.all([this.#poller?.stop(), this.stopJobs(), this.mail?.stop(0)])
  }
}

interface Selection {
  isUpkeep?: boolean
  where?: SQL
  onResult?(result: JobResult): void
}

/** Undefined if there are no such kinds of job. */
export function workerFor(
  { services, queue, engine: { poolSize } }: OpenServices,
  { isUpkeep = false, where, onResult }: Selection,
): Worker | undefined {
  const kinds = queue.kinds.filter(({ name }) => name.startsWith(BUILT_IN_PREFIX) === isUpkeep)
  if (kinds.length === 0) return undefined
  const api = apiFor(scopeForOwnCode(services))
  const concurrency = isUpkeep ? 1 : services.config.jobs.concurrency
  return new Worker<Task>(
    services,
    new JobLane(services, { kinds, api, concurrency, poolSize, where, onResult }),
  )
}

function present(workers: (Worker | undefined)[]): Worker[] {
  return workers.filter((worker) => worker !== undefined)
}
