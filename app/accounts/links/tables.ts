import { bigint, integer, jsonb, text, timestamp } from 'drizzle-orm/pg-core'
import { instant, portico } from '../../../db/schema.ts'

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
