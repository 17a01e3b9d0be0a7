import { sql } from 'drizzle-orm'
import { QueryError, StorageError } from '../errors.ts'
import { appliedMigrations, applyAll, type Migration, pendingAfter } from '../migrate.ts'
import { users } from '../schema.ts'
import type { Storage } from '../storage.ts'
import { failure } from './failure.ts'
import { readEntries } from './file.ts'
import { loadFormat1, refuseFilledTables } from './format-1/load.ts'
import { type Loaded, load } from './load.ts'
import type { Header } from './records.ts'

const UNSAFE_NEW_ENUM_VALUE = '55P04'

/** Makes a database with no accounts the same as the backup's, and migrates on. */
export function restore(
  storage: Storage,
  known: Migration[],
  path: string,
  header: Header,
): Promise<Loaded> {
  return restoreAll(storage, known, path, header).catch(failure('Nothing was restored'))
}

async function restoreAll(
  storage: Storage,
  known: Migration[],
  path: string,
  header: Header,
): Promise<Loaded> {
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

  const texts = known.filter((each) => !pending.includes(each)).map(({ text }) => text)
  if (header.porticoBackup === 1)
    await transactions.run((connection) => refuseFilledTables(connection, header.catalog))

  const loadBackup = async (): Promise<Loaded> => {
    if (header.porticoBackup === 1) await applyAll(storage, earlier)
    return transactions.run(async (connection) => {
      if ((await appliedMigrations(db)).length > 0) {
        await db.execute(sql`lock table ${users}`)
        await refuseAccounts(storage)
      }
      return header.porticoBackup === 1
        ? loadFormat1(connection, header.catalog, readEntries(path))
        : load(connection, header.schema, readEntries(path), texts)
    })
  }
  try {
    return await transactions.run(async () => {
      const loaded = await loadBackup()
      await applyAll(storage, later)
      return loaded
    })
  } catch (error) {
    if (QueryError.behind(error)?.code !== UNSAFE_NEW_ENUM_VALUE) throw error
  }
  // PostgreSQL cannot use an enum's new value in the transaction that added it. The backup still loads as one.
  const loaded = await loadBackup()
  await applyAll(storage, later).catch((error: unknown) => {
    const { message } = QueryError.from(error)
    throw new StorageError(`The backup was restored, but not migrated on. ${message}`, {
      cause: error,
    })
  })
  return loaded
}

async function refuseAccounts({ db }: Storage): Promise<void> {
  const count = await db.$count(users)
  if (count === 0) return
  throw new StorageError(
    `The target holds accounts (${count}), so nothing was restored. Set DATABASE_URL or DATA_DIR to an empty database.`,
  )
}
