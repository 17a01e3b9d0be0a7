import { integer, text, timestamp } from 'drizzle-orm/pg-core'
import { instant, portico } from '../../../db/schema.ts'

export const throttles = portico.table('throttles', {
  subject: text('subject').notNull(),
  kind: text('kind').notNull(),
  count: integer('count').notNull(),
  resetsAt: timestamp('resets_at', instant).notNull(),
})
