import { notInArray } from 'drizzle-orm'
import type { Database } from '../../../db/drizzle.ts'
import { secretIds } from '../../../db/schema.ts'
import { SetupError } from '../setup-error.ts'
import { Keyring } from './keyring.ts'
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
