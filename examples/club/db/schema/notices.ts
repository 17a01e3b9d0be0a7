import { boolean, customType, integer, pgTable, text, timestamp } from 'drizzle-orm/pg-core'
import { users } from 'portico'

const bytea = customType<{ data: Uint8Array }>({ dataType: () => 'bytea' })

export const notices = pgTable('notices', {
  id: integer('id').primaryKey().generatedByDefaultAsIdentity(),
  authorId: integer('author_id')
    .notNull()
    .references(() => users.id, { onDelete: 'cascade' }),
  text: text('text').notNull(),
  isHidden: boolean('is_hidden').notNull().default(false),
  postedAt: timestamp('posted_at', { withTimezone: true }).notNull().defaultNow(),
})

export const pictures = pgTable('pictures', {
  noticeId: integer('notice_id')
    .primaryKey()
    .references(() => notices.id, { onDelete: 'cascade' }),
  type: text('type').notNull(),
  bytes: bytea('bytes').notNull(),
})

export type Notice = typeof notices.$inferSelect
