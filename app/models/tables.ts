import { bigint, boolean, integer, jsonb, text, timestamp } from 'drizzle-orm/pg-core'
import { instant, portico } from '../../db/schema.ts'

export const rowChanges = portico.table('row_changes', {
  id: bigint('id', { mode: 'number' }).primaryKey().generatedByDefaultAsIdentity(),
  tableName: text('table_name').notNull(),
  rowId: text('row_id').notNull(),
  at: timestamp('at', instant).notNull(),
  actorId: integer('actor_id'),
  isCreation: boolean('is_creation').notNull(),
  changes: jsonb('changes').$type<Record<string, [from: unknown, to: unknown]>>().notNull(),
})
