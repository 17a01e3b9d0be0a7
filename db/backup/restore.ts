import { sql } from 'drizzle-orm'
import { QueryError, StorageError } from '../errors.ts'
import { appliedMigrations, applyAll, type Migration, pendingAfter } from '../migrate.ts'
import { users } from '../schema.ts'
import type { Storage } from '../storage.ts'
import { type Header, readEntries } from './file.ts'
import { load } from './load.ts'

const UNSAFE_NEW_ENUM_VALUE = '55P04'

/** Migrates an empty database to the backup's level, loads it, and migrates on. Returns the rows loaded. */
export async function restore(
  storage: Storage,
  known: Migration[],
  path: string,
  header: Header,
): Promise<number> {
  const { db, transactions } = storage
  const later = pendingAfter(known, header.migrations, 'backup')
  const applied = await appliedMigrations(db)
  const pending = pendingAfter(known, applied)
  if (applied.length > 0) await refuseAccounts(storage)
  const ahead = later.find((migration) => !pending.includes(migration))
  if (ahead) {
    throw new StorageError(
      `The target has had ${ahead.name}, which is newer than the backup. Restore into an empty database, before the site first starts on it.`,
    )
  }
  // In the order that the backup's database had them.
  const earlier = header.migrations.flatMap(({ owner, name }) =>
    pending.filter((each) => each.owner === owner && each.name === name),
  )

  const loadRows = (): Promise<number> =>
    transactions.run(async (connection) => {
      await db.execute(sql`lock table ${users}`)
      await refuseAccounts(storage)
      return load(connection, header.catalog, readEntries(path)).catch((error: unknown) => {
        const { message } = QueryError.from(error)
        throw new StorageError(`The backup could not be loaded, and none of it was: ${message}.`, {
          cause: error,
        })
      })
    })
  const steps = async (): Promise<number> => {
    await applyAll(storage, earlier)
    const rows = await loadRows()
    await applyAll(storage, later)
    return rows
  }
  try {
    return await transactions.run(steps)
  } catch (error) {
    if (QueryError.behind(error)?.code !== UNSAFE_NEW_ENUM_VALUE) throw error
    // PostgreSQL cannot use an enum's new value in the transaction that added it. The rows still load as one.
    return steps()
  }
}

async function refuseAccounts({ db }: Storage): Promise<void> {
  const count = await db.$count(users)
  if (count === 0) return
  throw new StorageError(
    `The target holds accounts (${count}), so nothing was restored. Set DATABASE_URL or DATA_DIR to an empty database.`,
  )
}
