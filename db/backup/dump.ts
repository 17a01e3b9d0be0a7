import type { Connection } from '../connection.ts'
import { StorageError } from '../errors.ts'
import { appliedMigrations } from '../migrate.ts'
import type { Storage } from '../storage.ts'
import { ask, EXACT_TEXT, readCatalog, storedColumns, type Table } from './catalog.ts'
import { type Entry, FORMAT, type Header, writeBackup } from './file.ts'

const BATCH_BYTES = 2_000_000
const MOST_BATCH_ROWS = 2000

export interface Totals {
  tables: number
  rows: number
}

/** Writes every table and sequence as of one moment. */
export function dump(
  { db, transactions }: Storage,
  path: string,
  secretId: string,
): Promise<Totals> {
  return transactions.run(async (connection) => {
    await connection.script(
      `set transaction isolation level repeatable read, read only; ${EXACT_TEXT}`,
    )
    const migrations = await appliedMigrations(db)
    if (migrations.length === 0)
      throw new StorageError(
        'This database holds no Portico site. Check DATABASE_URL and DATA_DIR.',
      )
    const catalog = await readCatalog(connection)
    // The target writes its own history as it migrates.
    catalog.tables = catalog.tables.filter(({ name }) => name !== 'portico.migrations')

    const totals = { tables: catalog.tables.length, rows: 0 }
    async function* records(): AsyncGenerator<Header | Entry> {
      yield {
        porticoBackup: FORMAT,
        createdAt: new Date().toISOString(),
        secretId,
        migrations,
        catalog,
      }
      for (const table of catalog.tables) {
        for await (const rows of batchesOf(connection, table)) {
          totals.rows += rows.length
          yield { table: table.name, rows }
        }
      }
      for (const { name } of catalog.sequences) {
        for (const [value, isCalled] of await ask<[string, boolean]>(
          connection,
          `select last_value::text, is_called from ${name}`,
        )) {
          yield { sequence: name, value, isCalled }
        }
      }
      yield { end: true }
    }
    await writeBackup(path, records())
    return totals
  })
}

/** Batches grow while rows are small, so a table of uploads never fills the memory. */
async function* batchesOf(
  connection: Connection,
  table: Table,
): AsyncGenerator<(string | null)[][]> {
  const values = storedColumns(table).map(({ name }) => `${name}::text`)
  await connection.script(
    `declare dumped no scroll cursor for select ${values.join(', ')} from only ${table.name}`,
  )
  let count = 1
  for (;;) {
    const rows = await ask<(string | null)[]>(connection, `fetch ${count} from dumped`)
    if (rows.length === 0) break
    yield rows
    const bytes = rows.flat().reduce((sum, value) => sum + (value?.length ?? 0), 1)
    count = Math.max(
      1,
      Math.min(2 * count, Math.floor((BATCH_BYTES * rows.length) / bytes), MOST_BATCH_ROWS),
    )
  }
  await connection.script('close dumped')
}
