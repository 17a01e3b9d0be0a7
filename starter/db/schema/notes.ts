import { index, integer, pgTable, text } from 'drizzle-orm/pg-core'
import { users } from 'portico'

export const notes = pgTable(
  'notes',
  {
    id: integer('id').primaryKey().generatedByDefaultAsIdentity(),
    ownerId: integer('owner_id')
      .notNull()
      .references(() => users.id, { onDelete: 'cascade' }),
    text: text('text').notNull(),
  },
  (table) => [index('notes_owner').on(table.ownerId, table.id)],
)
