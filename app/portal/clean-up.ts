import { and, lt, ne, type SQL, sql } from 'drizzle-orm'
import type { PgTable } from 'drizzle-orm/pg-core'
import type { Database } from '../../db/drizzle.ts'
import { outbox, sessions, throttles } from '../../db/schema.ts'
import { addSeconds, DAY } from '../runtime/clock.ts'

const BATCH_ROWS = 1000
/** No link lives longer than this, and each goes when its mail does. */
const MAIL_KEPT_SECONDS = 30 * DAY

/** Deletes what has expired, in batches that never hold many locks or the only connection. */
export async function cleanUp(db: Database, now: Date, stopped: AbortSignal): Promise<void> {
  const isOldMail = lt(outbox.dueAt, addSeconds(now, -MAIL_KEPT_SECONDS))
  const expired: [PgTable, SQL | undefined][] = [
    [sessions, lt(sessions.expiresAt, now)],
    [throttles, lt(throttles.resetsAt, now)],
    [outbox, and(ne(outbox.status, 'queued'), isOldMail)],
  ]
  for (const [table, condition] of expired) {
    let deleted = BATCH_ROWS
    while (deleted === BATCH_ROWS && !stopped.aborted) {
      const batch = sql`select ctid from ${table} where ${condition} limit ${BATCH_ROWS} for update skip locked`
      const rows = await db.execute(
        sql`delete from ${table} where ctid = any(array(${batch})) returning 1`,
      )
      deleted = rows.length
    }
  }
}
