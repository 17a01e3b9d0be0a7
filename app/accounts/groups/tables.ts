import { integer, text } from 'drizzle-orm/pg-core'
import { portico } from '../../../db/schema.ts'

export const groups = portico.table('groups', {
  name: text('name').primaryKey(),
})

export const memberships = portico.table('memberships', {
  userId: integer('user_id').notNull(),
  groupName: text('group_name').notNull(),
})
