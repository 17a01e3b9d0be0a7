import { bigint, integer, text } from 'drizzle-orm/pg-core'
import { portico } from '../../../db/schema.ts'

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
