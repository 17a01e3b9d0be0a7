import { bigint, boolean, integer, jsonb, text, timestamp } from 'drizzle-orm/pg-core'
import { instant, portico } from '../../../db/schema.ts'

export const sessions = portico.table('sessions', {
  id: bigint('id', { mode: 'number' }).primaryKey().generatedByDefaultAsIdentity(),
  digest: text('digest').notNull(),
  /** Null for a visitor who has session values. */
  userId: integer('user_id'),
  data: jsonb('data').$type<Record<string, unknown>>().notNull(),
  remember: boolean('remember').notNull(),
  address: text('address').notNull(),
  userAgent: text('user_agent').notNull(),
  /** When the password was last typed again, for a sensitive action. */
  confirmedAt: timestamp('confirmed_at', instant),
  createdAt: timestamp('created_at', instant).notNull(),
  lastSeenAt: timestamp('last_seen_at', instant).notNull(),
  expiresAt: timestamp('expires_at', instant).notNull(),
})
