import { and, desc, eq, gte, or, type SQL, sql } from 'drizzle-orm'
import type { Database } from '../../../db/drizzle.ts'
import type { Clock } from '../../shared/clock.ts'
import type { Slice } from '../../shared/slice.ts'
import type { User } from '../users/user.ts'
import { audit } from './tables.ts'

/** The names are as they were then, and outlast the accounts. */
export type AuditEntry = Pick<
  typeof audit.$inferSelect,
  | 'id'
  | 'at'
  | 'event'
  | 'actorId'
  | 'actorName'
  | 'subjectId'
  | 'subjectName'
  | 'address'
  | 'details'
>

export interface AuditFilter {
  event?: string
  /** Entries about the account with this id. */
  subjectId?: number
  /** Entries about it or by it. */
  userId?: number
}

interface NewEntry {
  event: string
  actor: User
  subject: User | undefined
  address: string
  details: Record<string, unknown>
}

export class AuditLog {
  constructor(
    private readonly db: Database,
    private readonly clock: Clock,
  ) {}

  async add({ actor, subject, ...entry }: NewEntry): Promise<void> {
    await this.db.insert(audit).values({
      ...entry,
      at: this.clock(),
      ...(!actor.isAnonymous && { actorId: actor.id, actorName: actor.username }),
      ...(subject &&
        !subject.isAnonymous && { subjectId: subject.id, subjectName: subject.username }),
    })
  }

  list({ limit = 50, offset = 0, ...filter }: AuditFilter & Slice): Promise<AuditEntry[]> {
    return this.db
      .select()
      .from(audit)
      .where(matching(filter))
      .orderBy(desc(audit.id))
      .limit(limit)
      .offset(offset)
  }

  async count(filter: AuditFilter): Promise<number> {
    return this.db.$count(audit, matching(filter))
  }

  /** Hops through the index from one name to the next, so it does not read the whole log. */
  async events(): Promise<string[]> {
    const rows = await this.db.execute<{ name: string }>(sql`
      with recursive found (name) as (
        select min(event) from ${audit}
        union all
        select (select min(event) from ${audit} where event > name) from found where name is not null
      )
      select name from found where name is not null`)
    return rows.map(({ name }) => name)
  }

  async countByDay(
    events: readonly string[],
    since: Date,
    timeZone: string,
  ): Promise<Map<string, number>> {
    const day = sql<string>`(${audit.at} at time zone ${timeZone})::date`
    const rows = await this.db
      .select({ day, count: sql<number>`count(*)` })
      .from(audit)
      .where(and(sql`${audit.event} = any(${sql.param(events)}::text[])`, gte(audit.at, since)))
      .groupBy(sql`1`)
    return new Map(rows.map((row) => [row.day, row.count]))
  }
}

function matching({ event, subjectId, userId }: AuditFilter): SQL | undefined {
  return and(
    event ? eq(audit.event, event) : undefined,
    subjectId === undefined ? undefined : eq(audit.subjectId, subjectId),
    userId === undefined ? undefined : or(eq(audit.subjectId, userId), eq(audit.actorId, userId)),
  )
}
