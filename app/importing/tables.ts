import { boolean, integer, text, timestamp } from 'drizzle-orm/pg-core'
import { portico } from '../../db/schema.ts'

export const imports = portico.table('imports', {
  userId: integer('user_id').primaryKey(),
  usernameKey: text('username_key').notNull(),
  emailKey: text('email_key'),
  status: text('status').notNull(),
  groups: text('groups').array().notNull(),
  passwordVersion: integer('password_version').notNull(),
  passwordMark: text('password_mark'),
  emailVerified: boolean('email_verified').notNull(),
  mustChangePassword: boolean('must_change_password').notNull(),
  system: text('system'),
  sourceId: text('source_id'),
  createdAt: timestamp('created_at', { withTimezone: true }),
})
