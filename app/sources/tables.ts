import { integer, text, timestamp } from 'drizzle-orm/pg-core'
import { instant, portico } from '../../db/schema.ts'

/** Ties an account to its user in one of the config's `sources`. */
export const sourceLinks = portico.table('source_links', {
  userId: integer('user_id').primaryKey(),
  source: text('source').notNull(),
  sourceId: text('source_id').notNull(),
  checkedAt: timestamp('checked_at', instant).notNull(),
})
