import { setImmediate as nextTurn } from 'node:timers/promises'
import { sql } from 'drizzle-orm'
import { resealTotpSecrets } from '../features/totp/maintenance.ts'
import { BUILT_IN_PREFIX, type JobKind } from '../jobs/kind.ts'
import { every } from '../jobs/recurrence.ts'
import { sweepOrphans } from '../models/orphans.ts'
import type { Settings } from '../settings.ts'
import { HOUR, MINUTE } from '../shared/clock.ts'
import type { Uses } from '../shared/services.ts'
import { expiredRows } from './registry.ts'
import type { Services } from './services.ts'

const BATCH_ROWS = 1000
export const CLEAN_UP = `${BUILT_IN_PREFIX}clean-up`

/** Portico's own jobs. They never fail for good, since no page would show that. */
export function upkeepJobs(services: Services, isEmbedded: boolean): JobKind[] {
  const patient = { attempts: Number.POSITIVE_INFINITY, retrySeconds: HOUR, timeLimitSeconds: HOUR }
  const cleanUpJob: JobKind = {
    ...patient,
    name: CLEAN_UP,
    recurrence: every(10 * MINUTE),
    async launch({ signal }) {
      await resealTotpSecrets(services, signal)
      await cleanUp(services, signal)
      await sweepOrphans(services.db, signal)
    },
  }
  const vacuumJob: JobKind = {
    ...patient,
    name: `${BUILT_IN_PREFIX}vacuum`,
    recurrence: every(HOUR),
    launch: ({ signal }) => vacuum(services, signal),
  }
  return isEmbedded ? [cleanUpJob, vacuumJob] : [cleanUpJob]
}

/** Deletes what has expired, in batches that never hold many locks or the only connection. */
export async function cleanUp(
  { db, clock, config }: Uses<'db' | 'clock'> & { config: Settings },
  stopped: AbortSignal,
): Promise<void> {
  const now = clock()
  for (const [table, condition] of expiredRows.flatMap((find) => find(now, config))) {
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
export async function vacuum({ db }: Uses<'db'>, stopped: AbortSignal): Promise<void> {
  const tables = await db.execute<{ name: string }>(
    sql`select oid::regclass::text as name from pg_class where relkind = 'r'`,
  )
  for (const { name } of tables) {
    if (stopped.aborted) return
    await db.execute(sql`vacuum (analyze) ${sql.raw(name)}`)
    await nextTurn()
  }
}
