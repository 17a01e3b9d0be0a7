// The tables that everything rests on. Each subject declares its own in its tables.ts.
// Keys, checks, indexes and generated values are in migrations/.
import { sql } from 'drizzle-orm'
import { boolean, integer, jsonb, pgSchema, text, timestamp } from 'drizzle-orm/pg-core'

export const portico = pgSchema('portico')
export const instant = { withTimezone: true }

/** What a site's own queries may rest on. */
const publicUserColumns = {
  id: integer('id').primaryKey().generatedByDefaultAsIdentity(),
  username: text('username').notNull(),
  /** The name without letter case, which has an index to sort by. */
  usernameKey: text('username_key').notNull(),
  email: text('email'),
  emailVerified: boolean('email_verified').notNull().default(false),
  fields: jsonb('fields').$type<Record<string, unknown>>().notNull().default({}),
  status: text('status', { enum: ['active', 'pending', 'suspended'] })
    .notNull()
    .default('active'),
  lastLogonAt: timestamp('last_logon_at', instant),
  createdAt: timestamp('created_at', instant).notNull(),
}

/**
 * The accounts, for foreign keys and joins. Credentials are in other tables.
 * Change accounts through `this.accounts`, never by writing here.
 *
 * @example
 * ownerId: integer('owner_id').notNull().references(() => users.id, { onDelete: 'cascade' })
 */
export const publicUsers = portico.table('users', publicUserColumns)

export const users = portico.table('users', {
  ...publicUserColumns,
  emailKey: text('email_key'),
  pendingEmail: text('pending_email'),
  mustChangePassword: boolean('must_change_password').notNull().default(false),
  /** Rises with each new password, so that a logon checked against the old one is refused. */
  passwordVersion: integer('password_version').notNull().default(0),
  passwordChangedAt: timestamp('password_changed_at', instant),
  hasTotp: boolean('has_totp').notNull().default(false),
  language: text('language'),
  /** What their browser asked for at the last logon, for mail while they have chosen none. */
  browserLanguage: text('browser_language'),
  /** Set while an account is suspended that was waiting for approval. */
  awaitsApproval: boolean('awaits_approval').notNull().default(false),
  /** The name, the email and the profile's texts. */
  searchText: text('search_text').notNull().generatedAlwaysAs(sql``),
})

export const migrations = portico.table('migrations', {
  owner: text('owner').notNull(),
  name: text('name').notNull(),
  checksum: text('checksum').notNull(),
  appliedAt: timestamp('applied_at', instant).notNull().defaultNow(),
})
