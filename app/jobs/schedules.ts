import { eq, sql } from 'drizzle-orm'
import type { Timetable } from '../queue/poller.ts'
import type { Uses } from '../shared/services.ts'
import { BUILT_IN_PREFIX, type JobKind } from './kind.ts'
import type { Recurrence } from './recurrence.ts'
import type { JobStatus, JobStore } from './store.ts'
import { jobs, schedules } from './tables.ts'

/** All runs of one schedule share a key, which no site can use, so two are never in the queue. */
export const SCHEDULE_KEY = ''

export interface ScheduleEntry {
  name: string
  schedule: string
  lastRunAt: Date | null
  lastStatus: JobStatus | 'done' | 'discarded' | null
  /** When a turn was last skipped, because the run before it had not ended. */
  skippedAt: Date | null
  nextRunAt: Date
}

/** Turns schedules into jobs. Every process does so, and the lock on a schedule's row gives each turn to one. */
export class Schedules implements Timetable {
  readonly #recurrences: Map<string, Recurrence>
  /** So that the database is asked only when a turn has come. */
  readonly #nextTurns = new Map<string, Date>()

  constructor(
    private readonly services: Uses<'db' | 'clock' | 'log'>,
    private readonly store: JobStore,
    kinds: JobKind[],
  ) {
    this.#recurrences = new Map(
      kinds.flatMap(({ name, recurrence }) => (recurrence ? [[name, recurrence]] : [])),
    )
  }

  get nextTurns(): Date[] {
    return [...this.#nextTurns.values()]
  }

  /** A schedule that is new, or has changed, counts from now. */
  async register(): Promise<void> {
    const { db, clock } = this.services
    for (const [name, { rule, turnAfter }] of this.#recurrences) {
      const now = clock()
      const reckonedAt = sql`case when ${schedules.rule} = ${rule} then ${schedules.reckonedAt} else ${now} end`
      const [row] = await db
        .insert(schedules)
        .values({ name, rule, reckonedAt: now })
        .onConflictDoUpdate({ target: schedules.name, set: { rule, reckonedAt } })
        .returning()
      this.#nextTurns.set(name, turnAfter(row?.reckonedAt ?? now))
    }
  }

  /** However many turns were missed, one is taken. */
  async enqueueDue(): Promise<void> {
    const { db, clock } = this.services
    for (const [name, recurrence] of this.#recurrences) {
      const turn = this.#nextTurns.get(name)
      if (!turn || turn > clock()) continue
      this.#nextTurns.set(name, await db.transaction(() => this.#takeTurn(name, recurrence)))
    }
  }

  /** Apart from its turns. Undefined if its last run has not ended. */
  async runNow(name: string, isAnnounced = true): Promise<number | undefined> {
    const recurrence = this.#recurrences.get(name)
    if (!recurrence) return undefined
    return this.services.db.transaction(async () => {
      await this.#lock(name, recurrence)
      return this.#enqueue(name, isAnnounced)
    })
  }

  async list(): Promise<ScheduleEntry[]> {
    const { db, clock } = this.services
    const rows = await db
      .select({ row: schedules, jobId: jobs.id, status: this.store.status })
      .from(schedules)
      .leftJoin(jobs, eq(jobs.id, schedules.jobId))
    const own = [...this.#recurrences].filter(([name]) => !name.startsWith(BUILT_IN_PREFIX))
    return own.map(([name, { text, rule, turnAfter }]) => {
      const { row, jobId, status = null } = rows.find((each) => each.row.name === name) ?? {}
      const gone = row?.jobId ? 'done' : 'discarded'
      return {
        name,
        schedule: text,
        lastRunAt: row?.lastRunAt ?? null,
        lastStatus: jobId ? status : row?.lastRunAt ? gone : null,
        skippedAt: row?.skippedAt ?? null,
        nextRunAt: turnAfter(row?.rule === rule ? row.reckonedAt : clock()),
      }
    })
  }

  /** Returns the next turn. */
  async #takeTurn(name: string, recurrence: Recurrence): Promise<Date> {
    const { db, clock, log } = this.services
    const turn = recurrence.turnAfter(await this.#lock(name, recurrence))
    const now = clock()
    if (turn > now) return turn
    const isSkipped = (await this.#enqueue(name, true)) === undefined
    if (isSkipped) log.warn({ job: name }, 'A turn was skipped, because the last run has not ended')
    await db
      .update(schedules)
      .set({ reckonedAt: now, skippedAt: isSkipped ? now : undefined })
      .where(eq(schedules.name, name))
    return recurrence.turnAfter(now)
  }

  /** Returns the time up to which its turns have been taken. */
  async #lock(name: string, { rule }: Recurrence): Promise<Date> {
    const now = this.services.clock()
    const [row] = await this.services.db
      .insert(schedules)
      .values({ name, rule, reckonedAt: now })
      .onConflictDoUpdate({ target: schedules.name, set: { name } })
      .returning()
    return row?.reckonedAt ?? now
  }

  async #enqueue(name: string, isAnnounced: boolean): Promise<number | undefined> {
    const { db, clock } = this.services
    const jobId =
      (await this.store.add({ name, key: SCHEDULE_KEY }, isAnnounced)) ?? (await this.#hurry(name))
    if (jobId !== undefined)
      await db.update(schedules).set({ jobId, lastRunAt: clock() }).where(eq(schedules.name, name))
    return jobId
  }

  /** A run that only waits to be tried again stands in for the new one, so that back-off holds no schedule up. */
  async #hurry(name: string): Promise<number | undefined> {
    const id = await this.store.findByKey(name, SCHEDULE_KEY)
    return id !== undefined && (await this.store.retry(id)) ? id : undefined
  }
}
