import { and, eq, isNotNull, ne, sql } from 'drizzle-orm'
import type { Database } from '../../../db/drizzle.ts'
import { sessions } from './tables.ts'

export interface SessionRecord {
  /** A positive integer that is never used again. */
  id: number
  /** Of the cookie's token, which is not stored. */
  digest: string
  /** Null for a visitor who has session values. */
  userId: number | null
  data: Record<string, unknown>
  remember: boolean
  address: string
  userAgent: string
  confirmedAt: Date | null
  createdAt: Date
  lastSeenAt: Date
  /** After this the store may drop the record. */
  expiresAt: Date
}

/** A record must fit all that is given. Without `id` and `userId` it means every member's. */
export interface SessionFilter {
  id?: number
  userId?: number
  exceptId?: number
}

/** Where sessions are kept. Portico decides when they end. No change may bring back a deleted record. */
export interface SessionStore {
  /** Returns the new id. */
  insert(record: Omit<SessionRecord, 'id'>): Promise<number>
  find(digest: string): Promise<SessionRecord | undefined>
  listOf(userId: number): Promise<SessionRecord[]>
  /** False if there is no such record. */
  update(
    id: number,
    changes: Partial<Omit<SessionRecord, 'id' | 'userId' | 'data'>>,
  ): Promise<boolean>
  /** Touches only these keys, so that requests side by side keep each other's values. */
  changeData(id: number, set: Record<string, unknown>, removed: string[]): Promise<void>
  /** Returns how many it deleted. */
  delete(filter: SessionFilter): Promise<number>
}

export function databaseSessionStore(db: Database): SessionStore {
  return {
    async insert(record) {
      const [row] = await db.insert(sessions).values(record).returning({ id: sessions.id })
      if (!row) throw new Error('The session was not stored.')
      return row.id
    },
    find: async (digest) =>
      (await db.select().from(sessions).where(eq(sessions.digest, digest)))[0],
    listOf: async (userId) => db.select().from(sessions).where(eq(sessions.userId, userId)),
    async update(id, changes) {
      return (
        (
          await db
            .update(sessions)
            .set(changes)
            .where(eq(sessions.id, id))
            .returning({ id: sessions.id })
        ).length > 0
      )
    },
    async changeData(id, set, removed) {
      const data = sql`(${sessions.data} || ${JSON.stringify(set)}::jsonb) - ${sql.param(removed)}::text[]`
      await db.update(sessions).set({ data }).where(eq(sessions.id, id))
    },
    async delete({ id, userId, exceptId = 0 }) {
      const condition = and(
        id === undefined ? isNotNull(sessions.userId) : eq(sessions.id, id),
        userId === undefined ? undefined : eq(sessions.userId, userId),
        ne(sessions.id, exceptId),
      )
      const [ended] = await db.execute<{ count: number }>(
        sql`with ended as (delete from ${sessions} where ${condition} returning 1) select count(*) from ended`,
      )
      return ended?.count ?? 0
    },
  }
}
