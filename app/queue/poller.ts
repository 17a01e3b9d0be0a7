import { sql } from 'drizzle-orm'
import type { Uses } from '../shared/services.ts'
import type { Worker } from './worker.ts'

const POLL_MS = 2500

/** Adds tasks by the clock. */
export interface Timetable {
  enqueueDue(): Promise<void>
  readonly nextTurns: Date[]
}

type Polled = Pick<Worker, 'wake' | 'hasUnrecordedOutcome'> & {
  leases: Pick<Worker['leases'], 'firstDueAt'>
}

/** Wakes workers for what other processes have queued, or what has become due. One query serves them all. */
export class Poller {
  #timer: NodeJS.Timeout | undefined
  #polling: Promise<void>
  #isStopped = false

  constructor(
    private readonly services: Uses<'db' | 'clock' | 'log'>,
    private readonly workers: Polled[],
    private readonly timetable?: Timetable,
  ) {
    this.#polling = this.#poll()
  }

  async stop(): Promise<void> {
    this.#isStopped = true
    clearTimeout(this.#timer)
    await this.#polling
  }

  async #poll(): Promise<void> {
    const { clock, log } = this.services
    const logFault = (error: unknown): Date[] => {
      log.error({ error }, 'The queue could not be worked')
      return []
    }
    const startedAt = clock()
    await this.timetable?.enqueueDue().catch(logFault)
    const dueLater = await this.#wakeDue().catch(logFault)
    const turns = this.timetable?.nextTurns.filter((time) => time > startedAt) ?? []
    const waits = [...dueLater, ...turns].map((time) => time.getTime() - clock().getTime() + 1)
    const again = (): void => {
      this.#polling = this.#poll()
    }
    if (!this.#isStopped) this.#timer = setTimeout(again, Math.min(POLL_MS, ...waits)).unref()
  }

  /** Returns when the others are due. */
  async #wakeDue(): Promise<Date[]> {
    const { db, clock } = this.services
    const firsts = this.workers.map(({ leases }) => leases.firstDueAt)
    const [row] = await db.execute<{ due: (string | null)[] }>(
      sql`select json_build_array(${sql.join(firsts, sql`, `)}) as due`,
    )
    return this.workers.flatMap((worker, index) => {
      const text = row?.due[index]
      const dueAt = text ? new Date(text) : undefined
      const isDue = dueAt !== undefined && dueAt <= clock()
      if (isDue || worker.hasUnrecordedOutcome) void worker.wake()
      return dueAt && !isDue ? dueAt : []
    })
  }
}
