import { and, eq, gt, type SQL, sql } from 'drizzle-orm'
import type { Database } from '../../../db/drizzle.ts'
import type { Transactions } from '../../../db/transactions.ts'
import { addSeconds, type Clock, secondsBetween } from '../../shared/clock.ts'
import { TryLater } from '../../shared/outcome.ts'
import type { Rate } from './settings.ts'
import { throttles } from './tables.ts'

/** How often `subject`, an account or an address, has done one `kind` of thing. */
export interface Counter {
  subject: string
  kind: string
  rate: Rate
}

export class ThrottleStore {
  constructor(
    private readonly db: Database,
    private readonly transactions: Transactions,
    private readonly clock: Clock,
  ) {}

  /**
   * Counts one attempt on every counter, or throws `TryLater` and counts it on none: refused
   * attempts from one address must not use up an account's allowance for the others.
   */
  async count(counters: Counter[]): Promise<void> {
    const now = this.clock()
    const hasRunOut = sql`${throttles.resetsAt} <= ${now}`
    await this.db.transaction(async () => {
      for (const { subject, kind, rate } of counters) {
        const resetsAt = addSeconds(now, rate.seconds)
        const [row] = await this.db
          .insert(throttles)
          .values({ subject, kind, count: 1, resetsAt })
          .onConflictDoUpdate({
            target: [throttles.subject, throttles.kind],
            set: {
              count: sql`case when ${hasRunOut} then 1 else ${throttles.count} + 1 end`,
              resetsAt: sql`case when ${hasRunOut} then excluded.resets_at else ${throttles.resetsAt} end`,
            },
          })
          .returning()
        if (row && row.count > rate.limit) {
          throw new TryLater('throttled', Math.ceil(secondsBetween(now, row.resetsAt)))
        }
      }
    })
  }

  /** For a wrong guess. A site that checks it inside a transaction, and then rejects, must not undo its count. */
  keepCounted(counters: Counter[]): void {
    this.transactions.afterRollback(() => void this.count(counters).catch(() => {}))
  }

  /** Takes back an attempt that proved harmless. */
  async refund(counters: Counter[]): Promise<void> {
    // One row at a time, so that this can never deadlock with `count`.
    for (const counter of counters) {
      await this.db
        .update(throttles)
        .set({ count: sql`${throttles.count} - 1` })
        .where(and(matching(counter), gt(throttles.count, 0)))
    }
  }

  async clear(counter: Counter): Promise<void> {
    await this.db.delete(throttles).where(matching(counter))
  }

  async clearAllOf(subject: string): Promise<void> {
    const rows = await this.db.select().from(throttles).where(eq(throttles.subject, subject))
    for (const row of rows) await this.db.delete(throttles).where(matching(row))
  }
}

function matching({ subject, kind }: Omit<Counter, 'rate'>): SQL {
  return sql`${throttles.subject} = ${subject} and ${throttles.kind} = ${kind}`
}
