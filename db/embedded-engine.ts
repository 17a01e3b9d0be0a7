import { existsSync } from 'node:fs'
import { readFile, rename, rm } from 'node:fs/promises'
import { join } from 'node:path'
import { PGlite, type PGliteOptions, type Transaction } from '@electric-sql/pglite'
import type { Connection, Engine, Statement } from './connection.ts'
import { keepingOwnErrors, StorageError, throwQueryError } from './errors.ts'
import { extensions } from './extensions.ts'
import { conversions } from './values.ts'

/** The PostgreSQL major version inside the pinned PGlite, and so the format on disk. */
export const FORMAT = '19'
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
    await createEmbeddedFolder(folder)
  }
  await checkFormat(folder)
  return engineOf(await PGlite.create(folder, options))
}

/** An empty database as one file, which opens many times faster than one can be created. */
export async function emptySnapshot(): Promise<Blob> {
  const client = await PGlite.create()
  return client.dumpDataDir('none').finally(() => client.close())
}

export async function openMemoryEngine(snapshot: Blob): Promise<Engine> {
  return engineOf(await PGlite.create({ ...options, loadDataDir: snapshot }))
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

/** Builds the folder beside its place and renames it, so that a half-made one is never opened. */
export async function createEmbeddedFolder(folder: string): Promise<void> {
  const draft = `${folder}.draft`
  await rm(draft, { recursive: true, force: true })
  const client = await PGlite.create(draft)
  await client.close()
  await rename(draft, folder)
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
