import { integer, text, timestamp } from 'drizzle-orm/pg-core'
import { instant, portico } from '../../../db/schema.ts'

/** Ties an account to its user at an OpenID Connect provider. */
export const providerLinks = portico.table('provider_links', {
  issuer: text('issuer').notNull(),
  subject: text('subject').notNull(),
  userId: integer('user_id').notNull(),
  /** Their name or email there, only ever shown. */
  knownAs: text('known_as').notNull(),
  createdAt: timestamp('created_at', instant).notNull(),
})
