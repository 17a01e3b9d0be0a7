import { existsSync } from 'node:fs'
import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { setFlagsFromString } from 'node:v8'
import { PGlite, type PGliteOptions, type Transaction } from '@electric-sql/pglite'
import type { Connection, Engine, Statement } from './connection.ts'
import { createEmbeddedFolder, readEmptyDatabase } from './empty-database.ts'
import { keepingOwnErrors, StorageError, throwQueryError } from './errors.ts'
import { extensions } from './extensions.ts'
import { conversions } from './values.ts'

/** The PostgreSQL major version inside the pinned PGlite, and so the format on disk. */
const FORMAT = '19'
const BYTEA = 17
const TEXT = 25

const options: PGliteOptions = {
  extensions,
  parsers: {
    ...byType('parse'),
    [BYTEA]: (text: string): Buffer => Buffer.from(text.slice(2), 'hex'),
  },
  serializers: {
    ...byType('serialize'),
    [TEXT]: toText,
    [BYTEA]: (bytes: Uint8Array): string => `\\x${Buffer.from(bytes).toString('hex')}`,
  },
}

/** Opens PGlite on `folder`, creating it if need be. The caller holds the data folder's lock. */
export async function openEmbeddedEngine(folder: string, onCreate: () => void): Promise<Engine> {
  if (!existsSync(folder)) {
    onCreate()
    createEmbeddedFolder(folder)
  }
  await checkFormat(folder)
  return engineOf(await PGlite.create(folder, options))
}

/** An empty database that leaves nothing on disk. */
export async function openMemoryEngine(): Promise<Engine> {
  favourQuickStart()
  return engineOf(await PGlite.create({ ...options, loadDataDir: new Blob([readEmptyDatabase()]) }))
}

/** For `dev` and tests: V8 then optimises only PostgreSQL's busiest functions, which saves a second and 80 MB. */
export function favourQuickStart(): void {
  setFlagsFromString('--wasm-tiering-budget=2000000000')
}

async function engineOf(client: PGlite): Promise<Engine> {
  await client.exec(`set time zone 'UTC'`)
  return {
    ...statementsOn(client),
    async transaction(work) {
      let hasRunScript = false
      const value = await keepingOwnErrors(
        (body) => client.transaction(body),
        (handle: Transaction) => {
          const connection = transactionOn(handle)
          const script = (sql: string): Promise<void> => {
            hasRunScript = true
            return connection.script(sql)
          }
          return work({ ...connection, script })
        },
      )
      // A migration may have made a type, and PGlite only reads arrays of those that it knows.
      if (hasRunScript) await client.refreshArrayTypes()
      return value
    },
    listen: (channel, onNotice) => void client.listen(channel, onNotice).catch(() => {}),
    close: () => client.close(),
  }
}

async function checkFormat(folder: string): Promise<void> {
  const found = (await readFile(join(folder, 'PG_VERSION'), 'utf8').catch(() => '')).trim()
  if (found === FORMAT) return
  throw new StorageError(
    found
      ? `${folder} was written by PostgreSQL ${found}, and this Portico embeds ${FORMAT}. Open it with the Portico that made it.`
      : `${folder} is not a database folder. Restore it from a backup, or move it away to start afresh.`,
  )
}

function transactionOn(handle: Transaction): Connection {
  const connection: Connection = {
    ...statementsOn(handle),
    async transaction(work) {
      await connection.script('savepoint nested')
      try {
        const value = await work(connection)
        await connection.script('release nested')
        return value
      } catch (error) {
        await connection.script('rollback to nested; release nested')
        throw error
      }
    },
  }
  return connection
}

function statementsOn(client: PGlite | Transaction): Omit<Connection, 'transaction'> {
  return {
    async query<Row>({ sql, params, rowsAs }: Statement): Promise<Row[]> {
      const rowMode = rowsAs === 'arrays' ? 'array' : 'object'
      const { rows } = await client.query<Row>(sql, params, { rowMode }).catch(throwQueryError)
      return rows
    },
    async script(sql: string): Promise<void> {
      await client.exec(sql).catch(throwQueryError)
    },
  }
}

function byType<Way extends 'parse' | 'serialize'>(
  way: Way,
): Record<number, (typeof conversions)[number][Way]> {
  return Object.fromEntries(
    conversions.flatMap((conversion) => conversion.types.map((id) => [id, conversion[way]])),
  )
}

/** As the server's driver does it. */
function toText(value: unknown): string {
  if (value instanceof Date) return value.toISOString()
  return value instanceof Object && value.constructor === Object
    ? JSON.stringify(value)
    : String(value)
}
