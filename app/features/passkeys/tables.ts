import { bigint, integer, text, timestamp } from 'drizzle-orm/pg-core'
import { instant, portico } from '../../../db/schema.ts'

export const passkeys = portico.table('passkeys', {
  id: bigint('id', { mode: 'number' }).primaryKey().generatedByDefaultAsIdentity(),
  userId: integer('user_id').notNull(),
  name: text('name').notNull(),
  credentialId: text('credential_id').notNull(),
  publicKey: text('public_key').notNull(),
  counter: bigint('counter', { mode: 'number' }).notNull(),
  /** Such as `usb`. The device reports these, and its model's `aaguid`, only when the passkey is made. */
  transports: text('transports').array().notNull(),
  aaguid: text('aaguid').notNull(),
  createdAt: timestamp('created_at', instant).notNull(),
  lastUsedAt: timestamp('last_used_at', instant),
})
