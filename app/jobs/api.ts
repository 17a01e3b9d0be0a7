import type { SiteContext } from '../api/services-of.ts'
import type { Slice } from '../shared/slice.ts'
import { JobQueue } from './queue.ts'
import type { ScheduleEntry } from './schedules.ts'
import type { JobEntry, JobFilter } from './store.ts'

/**
 * Looks into the queue, and steers it. It never shows a job's input, and does as it is told: who may
 * call it is for an action's gate to decide.
 *
 * @example
 * const failed = await Jobs.for(this).list({ status: 'failed' })
 */
export class Jobs {
  readonly #queue: JobQueue

  private constructor(context: SiteContext) {
    this.#queue = JobQueue.of(context)
  }

  static for(context: SiteContext): Jobs {
    return new Jobs(context)
  }

  /** The newest first, 50 unless told. A job that is done has left the queue. */
  list(query: JobFilter & Slice = {}): Promise<JobEntry[]> {
    return this.#queue.store.list(query)
  }

  count(filter: JobFilter = {}): Promise<number> {
    return this.#queue.store.count(filter)
  }

  /** Tries a job that has an error at once. False if it has none, or if another has its key by now. */
  async retry(id: number): Promise<boolean> {
    const isRetried = await this.#queue.store.retry(id)
    this.#queue.noteChange()
    return isRetried
  }

  /** Deletes a job. False if it is running, or gone. */
  discard(id: number): Promise<boolean> {
    return this.#queue.store.discard(id)
  }

  /** Each schedule in the site's code, with its last and next run. */
  schedules(): Promise<ScheduleEntry[]> {
    return this.#queue.schedules.list()
  }

  /** Enqueues a scheduled job out of turn. False if it has no schedule, or its last run has not ended. */
  async runNow(name: string): Promise<boolean> {
    const id = await this.#queue.schedules.runNow(name)
    this.#queue.noteChange()
    return id !== undefined
  }
}
