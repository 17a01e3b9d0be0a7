import { and, isNotNull, notInArray, type SQL, sql } from 'drizzle-orm'
import type { PgColumn } from 'drizzle-orm/pg-core'
import type { Database } from '../../../db/drizzle.ts'
import { SetupError } from '../setup-error.ts'
import { Keyring } from './keyring.ts'
import { secretIds } from './tables.ts'
import { randomToken } from './tokens.ts'

/** In two steps that each leave the current id in place, so processes can start together. */
export async function recordSecretIds(db: Database, ids: string[]): Promise<void> {
  const rows = ids.toSorted().map((id) => ({ id }))
  await db.insert(secretIds).values(rows).onConflictDoNothing()
  await db.delete(secretIds).where(notInArray(secretIds.id, ids))
}

/** None if the site has not started on this database. */
export async function recordedSecretIds(db: Database): Promise<string[]> {
  return (await db.select().from(secretIds)).map(({ id }) => id)
}

/** Stands in where the site's secret is not at hand: whatever needs no encryption still works. */
export class RefusingKeyring extends Keyring {
  constructor(private readonly reason: string) {
    super(randomToken())
  }

  override seal(): never {
    throw new SetupError(
      `The site could not read the mail or secret that this stores. ${this.reason}`,
    )
  }
}

/** The ids of the secrets under which a column's values are encrypted. */
export async function secretIdsIn(db: Database, sealed: PgColumn, where?: SQL): Promise<string[]> {
  const rows = await db
    .selectDistinct({ id: sql<string>`split_part(${sealed}, '.', 1)` })
    .from(sealed.table)
    .where(and(isNotNull(sealed), where))
  return rows.map(({ id }) => id)
}
