import { integer, text } from 'drizzle-orm/pg-core'
import { portico } from '../../../db/schema.ts'

export const passwords = portico.table('passwords', {
  userId: integer('user_id').primaryKey(),
  scheme: text('scheme').notNull(),
  hash: text('hash').notNull(),
})
