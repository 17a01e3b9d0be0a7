import { and, desc, eq, isNotNull, not, notLike, type SQL, sql } from 'drizzle-orm'
import { QueryError } from '../../db/errors.ts'
import type { Uses } from '../shared/services.ts'
import type { Slice } from '../shared/slice.ts'
import { BUILT_IN_PREFIX } from './kind.ts'
import { jobs, schedules } from './tables.ts'

/** Told of each job that is due at once, so that other processes need not wait for their next poll. */
export const CHANNEL = 'portico_jobs'

export type JobStatus = 'waiting' | 'running' | 'failed'

/** A job in the queue, without its input. */
export interface JobEntry {
  id: number
  name: string
  status: JobStatus
  attempts: number
  lastError: string | null
  createdAt: Date
  /** When a waiting job may start, or when a failed one failed. Null while it runs. */
  dueAt: Date | null
}

export interface JobFilter {
  status?: JobStatus
  name?: string
}

interface NewJob {
  name: string
  input?: string | null
  key?: string
  at?: Date
}

export class JobStore {
  constructor(private readonly services: Uses<'db' | 'clock'>) {}

  /** Undefined if a job with that key waits or runs. */
  async add(
    { name, input = null, key, at }: NewJob,
    isAnnounced = true,
  ): Promise<number | undefined> {
    const now = this.services.clock()
    const dueAt = at ?? now
    const [job] = await this.services.db
      .insert(jobs)
      .values({ name, input, key, status: 'queued', createdAt: now, dueAt })
      .onConflictDoNothing()
      .returning({ id: jobs.id, ...(isAnnounced && dueAt <= now && { announced: announce }) })
    return job?.id
  }

  async findByKey(name: string, key: string): Promise<number | undefined> {
    const [job] = await this.services.db
      .select({ id: jobs.id })
      .from(jobs)
      .where(and(eq(jobs.name, name), eq(jobs.key, key), eq(jobs.status, 'queued')))
    return job?.id
  }

  /** So that a running job can enqueue its own successor. */
  async giveUpKey(id: number, name: string, key: string): Promise<void> {
    await this.services.db
      .update(jobs)
      .set({ key: null })
      .where(and(eq(jobs.id, id), eq(jobs.name, name), eq(jobs.key, key)))
  }

  async list({ limit = 50, offset = 0, ...filter }: JobFilter & Slice): Promise<JobEntry[]> {
    const { id, name, attempts, lastError, createdAt, dueAt } = jobs
    const rows = await this.services.db
      .select({ id, name, status: this.status, attempts, lastError, createdAt, dueAt })
      .from(jobs)
      .where(this.#matching(filter))
      .orderBy(desc(jobs.id))
      .limit(limit)
      .offset(offset)
    return rows.map((row) => (row.status === 'running' ? { ...row, dueAt: null } : row))
  }

  async count(filter: JobFilter): Promise<number> {
    return this.services.db.$count(jobs, this.#matching(filter))
  }

  /** Its error stays until it is claimed, which tells it from a job that killed its process. */
  async retry(id: number): Promise<boolean> {
    const { db, clock } = this.services
    const update = db
      .update(jobs)
      .set({ status: 'queued', dueAt: clock() })
      .where(and(eq(jobs.id, id), isNotNull(jobs.lastError)))
      .returning({ announce })
    try {
      return (await db.transaction(() => update)).length > 0
    } catch (error) {
      if (QueryError.behind(error)?.constraint === 'jobs_key') return false
      throw error
    }
  }

  discard(id: number): Promise<boolean> {
    const { db } = this.services
    return db.transaction(async () => {
      await db.select().from(schedules).where(eq(schedules.jobId, id)).for('update')
      const gone = await db
        .delete(jobs)
        .where(and(eq(jobs.id, id), not(this.#isRunning)))
        .returning({ id: jobs.id })
      if (gone.length === 0) return false
      await db.update(schedules).set({ jobId: null }).where(eq(schedules.jobId, id))
      return true
    })
  }

  get status(): SQL<JobStatus> {
    return sql`case when ${jobs.status} = 'failed' then 'failed' when ${this.#isRunning} then 'running' else 'waiting' end`
  }

  /** It was claimed, has no result, and its lease lasts. */
  get #isRunning(): SQL {
    return sql`(${jobs.attempts} > 0 and ${jobs.lastError} is null and ${jobs.dueAt} > ${this.services.clock()})`
  }

  #matching({ status, name }: JobFilter): SQL | undefined {
    return and(
      name === undefined ? notLike(jobs.name, `${BUILT_IN_PREFIX}%`) : eq(jobs.name, name),
      status && eq(jobs.status, status === 'failed' ? 'failed' : 'queued'),
      status === 'running' ? this.#isRunning : undefined,
      status === 'waiting' ? not(this.#isRunning) : undefined,
    )
  }
}

const announce = sql.raw(`pg_notify('${CHANNEL}', '')::text`)
