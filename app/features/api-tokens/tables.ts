import { bigint, integer, text, timestamp } from 'drizzle-orm/pg-core'
import { instant, portico } from '../../../db/schema.ts'

export const apiTokens = portico.table('api_tokens', {
  id: bigint('id', { mode: 'number' }).primaryKey().generatedByDefaultAsIdentity(),
  userId: integer('user_id').notNull(),
  name: text('name').notNull(),
  digest: text('digest').notNull(),
  createdAt: timestamp('created_at', instant).notNull(),
  expiresAt: timestamp('expires_at', instant).notNull(),
  lastUsedAt: timestamp('last_used_at', instant),
  lastAddress: text('last_address'),
})
