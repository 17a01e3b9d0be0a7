// The framework's tables as Drizzle sees them. Keys, checks, indexes and generated values are in migrations/.
import { sql } from 'drizzle-orm'
import { bigint, boolean, integer, jsonb, pgSchema, text, timestamp } from 'drizzle-orm/pg-core'

const portico = pgSchema('portico')
const instant = { withTimezone: true }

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

export const passwords = portico.table('passwords', {
  userId: integer('user_id').primaryKey(),
  scheme: text('scheme').notNull(),
  hash: text('hash').notNull(),
})

/** Ties an account to its user in one of the config's `sources`. */
export const sourceLinks = portico.table('source_links', {
  userId: integer('user_id').primaryKey(),
  source: text('source').notNull(),
  sourceId: text('source_id').notNull(),
  checkedAt: timestamp('checked_at', instant).notNull(),
})

export const totpSecrets = portico.table('totp_secrets', {
  userId: integer('user_id').primaryKey(),
  sealed: text('sealed').notNull(),
  /** The time step of the last code that was accepted. Only a later one counts. */
  lastStep: bigint('last_step', { mode: 'number' }).notNull(),
})

export const recoveryCodes = portico.table('recovery_codes', {
  userId: integer('user_id').notNull(),
  digest: text('digest').notNull(),
})

export const passkeys = portico.table('passkeys', {
  id: bigint('id', { mode: 'number' }).primaryKey().generatedByDefaultAsIdentity(),
  userId: integer('user_id').notNull(),
  name: text('name').notNull(),
  credentialId: text('credential_id').notNull(),
  publicKey: text('public_key').notNull(),
  counter: bigint('counter', { mode: 'number' }).notNull(),
  /** How the device is reached, and its make. It says so only when the passkey is made. */
  transports: text('transports').array().notNull(),
  aaguid: text('aaguid').notNull(),
  createdAt: timestamp('created_at', instant).notNull(),
  lastUsedAt: timestamp('last_used_at', instant),
})

/** Ties an account to its user at an OpenID Connect provider. */
export const providerLinks = portico.table('provider_links', {
  issuer: text('issuer').notNull(),
  subject: text('subject').notNull(),
  userId: integer('user_id').notNull(),
  /** Their name or email there, only ever shown. */
  knownAs: text('known_as').notNull(),
  createdAt: timestamp('created_at', instant).notNull(),
})

export const apiTokens = portico.table('api_tokens', {
  id: bigint('id', { mode: 'number' }).primaryKey().generatedByDefaultAsIdentity(),
  userId: integer('user_id').notNull(),
  name: text('name').notNull(),
  digest: text('digest').notNull(),
  createdAt: timestamp('created_at', instant).notNull(),
  expiresAt: timestamp('expires_at', instant).notNull(),
  lastUsedAt: timestamp('last_used_at', instant),
  lastAddress: text('last_address'),
})

export const groups = portico.table('groups', {
  name: text('name').primaryKey(),
})

export const memberships = portico.table('memberships', {
  userId: integer('user_id').notNull(),
  groupName: text('group_name').notNull(),
})

export const sessions = portico.table('sessions', {
  id: bigint('id', { mode: 'number' }).primaryKey().generatedByDefaultAsIdentity(),
  digest: text('digest').notNull(),
  /** Null for a visitor who has session values. */
  userId: integer('user_id'),
  data: jsonb('data').$type<Record<string, unknown>>().notNull(),
  remember: boolean('remember').notNull(),
  address: text('address').notNull(),
  userAgent: text('user_agent').notNull(),
  /** When the password was last typed again, for a sensitive action. */
  confirmedAt: timestamp('confirmed_at', instant),
  createdAt: timestamp('created_at', instant).notNull(),
  lastSeenAt: timestamp('last_seen_at', instant).notNull(),
  expiresAt: timestamp('expires_at', instant).notNull(),
})

export const outbox = portico.table('outbox', {
  id: bigint('id', { mode: 'number' }).primaryKey().generatedByDefaultAsIdentity(),
  recipient: text('recipient').notNull(),
  template: text('template').notNull(),
  /** Subject and bodies, encrypted because they hold links. Erased once sent. */
  sealed: text('sealed'),
  status: text('status', { enum: ['queued', 'sent', 'failed'] }).notNull(),
  attempts: integer('attempts').notNull().default(0),
  lastError: text('last_error'),
  createdAt: timestamp('created_at', instant).notNull(),
  dueAt: timestamp('due_at', instant).notNull(),
})

/** One-time tokens: mailed links, logons that wait for a code, and passkeys' challenges. */
export const links = portico.table('links', {
  id: bigint('id', { mode: 'number' }).primaryKey().generatedByDefaultAsIdentity(),
  digest: text('digest').notNull(),
  purpose: text('purpose', {
    enum: [
      'reset',
      'verify',
      'change-email',
      'register',
      'invite',
      'setup',
      'logon',
      'code',
      'passkey',
    ],
  }).notNull(),
  /** Null for a link that leads to a new account. */
  userId: integer('user_id'),
  /** The address that the link was mailed to. */
  email: text('email').notNull(),
  /** A waiting registration or logon, or an invitation's groups. */
  data: jsonb('data').$type<Record<string, unknown>>().notNull().default({}),
  mailId: bigint('mail_id', { mode: 'number' }),
  lifetimeSeconds: integer('lifetime_seconds').notNull(),
  /** Null until the mail is sent. */
  expiresAt: timestamp('expires_at', instant),
})

export const throttles = portico.table('throttles', {
  subject: text('subject').notNull(),
  kind: text('kind').notNull(),
  count: integer('count').notNull(),
  resetsAt: timestamp('resets_at', instant).notNull(),
})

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

/** The ids of the secrets that the site could decrypt with when it last started. */
export const secretIds = portico.table('secret_ids', {
  id: text('id').primaryKey(),
})

export const migrations = portico.table('migrations', {
  owner: text('owner').notNull(),
  name: text('name').notNull(),
  checksum: text('checksum').notNull(),
  appliedAt: timestamp('applied_at', instant).notNull().defaultNow(),
})
