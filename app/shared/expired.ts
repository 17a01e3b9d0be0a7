import type { SQL } from 'drizzle-orm'
import type { PgTable } from 'drizzle-orm/pg-core'

/** Rows that the clean-up may delete. */
export type Expired = [table: PgTable, condition: SQL | undefined]
