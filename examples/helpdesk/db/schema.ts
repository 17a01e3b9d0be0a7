import { index, integer, jsonb, numeric, pgTable, text, timestamp } from 'drizzle-orm/pg-core'
import { type StoredFile, teams, users } from 'portico'

const id = () => integer('id').primaryKey().generatedByDefaultAsIdentity()
const time = (name: string) => timestamp(name, { withTimezone: true })
const user = (name: string) => integer(name).references(() => users.id, { onDelete: 'set null' })
const team = () =>
  integer('team_id')
    .notNull()
    .references(() => teams.id, { onDelete: 'cascade' })

export const companies = pgTable('companies', {
  id: id(),
  teamId: team().unique(),
  plan: text('plan', { enum: ['basic', 'premium'] })
    .notNull()
    .default('basic'),
  website: text('website'),
  notes: text('notes'),
})

export const categories = pgTable('categories', {
  id: id(),
  name: text('name').notNull().unique(),
})

export const tickets = pgTable(
  'tickets',
  {
    id: id(),
    teamId: team(),
    authorId: user('author_id'),
    title: text('title').notNull(),
    body: text('body').notNull(),
    priority: text('priority', { enum: ['low', 'normal', 'high'] })
      .notNull()
      .default('normal'),
    status: text('status', { enum: ['open', 'waiting', 'closed'] })
      .notNull()
      .default('open'),
    categoryId: integer('category_id').references(() => categories.id),
    dueAt: time('due_at'),
    amount: numeric('amount', { precision: 12, scale: 2 }),
    attachments: jsonb('attachments').$type<StoredFile[]>(),
    assigneeId: user('assignee_id'),
  },
  (table) => [index('tickets_team').on(table.teamId, table.id)],
)

export const comments = pgTable(
  'comments',
  {
    id: id(),
    ticketId: integer('ticket_id')
      .notNull()
      .references(() => tickets.id, { onDelete: 'cascade' }),
    authorId: user('author_id'),
    body: text('body').notNull(),
    writtenAt: time('written_at').notNull().defaultNow(),
  },
  (table) => [index('comments_ticket').on(table.ticketId, table.id)],
)
