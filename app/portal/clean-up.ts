import { setImmediate as nextTurn } from 'node:timers/promises'
import { and, isNull, lt, ne, type SQL, sql } from 'drizzle-orm'
import type { PgTable } from 'drizzle-orm/pg-core'
import { apiTokens, audit, links, outbox, sessions, throttles } from '../../db/schema.ts'
import type { AccountServices } from './services.ts'
import { addSeconds, DAY } from '../shared/clock.ts'

const BATCH_ROWS = 1000
/** No link lives longer than this, and each goes when its mail does. */
const MAIL_DAYS = 30
/** A mail that is sent late, or retried, starts its link's life again. */
const EXPIRED_LINK_DAYS = 7
/** Its owner should see why their program has stopped working. */
const EXPIRED_TOKEN_DAYS = 30

/** Deletes what has expired, in batches that never hold many locks or the only connection. */
export async function cleanUp(
  { db, clock, config }: AccountServices,
  stopped: AbortSignal,
): Promise<void> {
  const now = clock()
  const daysAgo = (days: number): Date => addSeconds(now, -days * DAY)
  const { keepDays } = config.audit
  const expired: [PgTable, SQL | undefined][] = [
    [sessions, lt(sessions.expiresAt, now)],
    [throttles, lt(throttles.resetsAt, now)],
    [links, lt(links.expiresAt, daysAgo(EXPIRED_LINK_DAYS))],
    [links, and(isNull(links.mailId), lt(links.expiresAt, now))],
    [apiTokens, lt(apiTokens.expiresAt, daysAgo(EXPIRED_TOKEN_DAYS))],
    [outbox, and(ne(outbox.status, 'queued'), lt(outbox.dueAt, daysAgo(MAIL_DAYS)))],
    [audit, keepDays ? lt(audit.at, daysAgo(keepDays)) : sql`false`],
  ]
  for (const [table, condition] of expired) {
    let deleted = BATCH_ROWS
    while (deleted === BATCH_ROWS && !stopped.aborted) {
      const batch = sql`select ctid from ${table} where ${condition} limit ${BATCH_ROWS} for update skip locked`
      const rows = await db.execute(
        sql`delete from ${table} where ctid = any(array(${batch})) returning 1`,
      )
      deleted = rows.length
      await nextTurn()
    }
  }
}

/** The embedded database has no autovacuum. One table at a time, so that pages get their turn. */
export async function vacuum({ db }: AccountServices, stopped: AbortSignal): Promise<void> {
  const tables = await db.execute<{ name: string }>(
    sql`select oid::regclass::text as name from pg_class where relkind = 'r'`,
  )
  for (const { name } of tables) {
    if (stopped.aborted) return
    await db.execute(sql`vacuum (analyze) ${sql.raw(name)}`)
    await nextTurn()
  }
}
