import { integer, text } from 'drizzle-orm/pg-core'
import { portico } from '../../db/schema.ts'

export const imports = portico.table('imports', {
  userId: integer('user_id').primaryKey(),
  usernameKey: text('username_key').notNull(),
  emailKey: text('email_key'),
  status: text('status').notNull(),
  groups: text('groups').array().notNull(),
  passwordVersion: integer('password_version').notNull(),
  passwordMark: text('password_mark'),
})
