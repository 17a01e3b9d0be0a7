import { text } from 'drizzle-orm/pg-core'
import { portico } from '../../../db/schema.ts'

/** The ids of the secrets that the site could decrypt with when it last started. */
export const secretIds = portico.table('secret_ids', {
  id: text('id').primaryKey(),
})
