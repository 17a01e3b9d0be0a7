import { bigint, customType, integer, text, timestamp, uuid } from 'drizzle-orm/pg-core'
import { instant, portico } from '../../db/schema.ts'

const bytea = customType<{ data: Uint8Array }>({ dataType: () => 'bytea' })

export const files = portico.table('files', {
  id: uuid('id').primaryKey().defaultRandom(),
  name: text('name').notNull(),
  type: text('type').notNull(),
  size: bigint('size', { mode: 'number' }).notNull(),
  createdAt: timestamp('created_at', instant).notNull(),
  ownerId: integer('owner_id'),
  expiresAt: timestamp('expires_at', instant),
  tableName: text('table_name'),
  rowId: text('row_id'),
})

export const fileChunks = portico.table('file_chunks', {
  fileId: uuid('file_id').notNull(),
  start: bigint('start', { mode: 'number' }).notNull(),
  bytes: bytea('bytes').notNull(),
})
