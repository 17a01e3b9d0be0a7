import { bigint, integer, jsonb, text, timestamp } from 'drizzle-orm/pg-core'
import { instant, portico } from '../../../db/schema.ts'

export const audit = portico.table('audit', {
  id: bigint('id', { mode: 'number' }).primaryKey().generatedByDefaultAsIdentity(),
  at: timestamp('at', instant).notNull(),
  event: text('event').notNull(),
  actorId: integer('actor_id'),
  actorName: text('actor_name'),
  subjectId: integer('subject_id'),
  subjectName: text('subject_name'),
  address: text('address').notNull(),
  details: jsonb('details').$type<Record<string, unknown>>().notNull(),
})
