import { bigint, integer, text, timestamp } from 'drizzle-orm/pg-core'
import { instant, portico } from '../../db/schema.ts'

export const outbox = portico.table('outbox', {
  id: bigint('id', { mode: 'number' }).primaryKey().generatedByDefaultAsIdentity(),
  recipient: text('recipient').notNull(),
  template: text('template').notNull(),
  /** Subject and bodies, encrypted because they hold links. Erased once sent. */
  sealed: text('sealed'),
  status: text('status', { enum: ['queued', 'sent', 'failed'] }).notNull(),
  attempts: integer('attempts').notNull().default(0),
  lastError: text('last_error'),
  createdAt: timestamp('created_at', instant).notNull(),
  dueAt: timestamp('due_at', instant).notNull(),
})
