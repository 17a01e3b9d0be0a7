import type { Connection } from '../connection.ts'
import { StorageError } from '../errors.ts'
import { appliedMigrations } from '../migrate.ts'
import type { Storage } from '../storage.ts'
import { failure } from './failure.ts'
import { writeBackup } from './file.ts'
import { oidsOf, takeInventory } from './inventory.ts'
import { columnsOf } from './kinds/kind.ts'
import { readLargeObjects } from './large-objects.ts'
import { listOmissions } from './omissions.ts'
import { planSchema } from './plan.ts'
import { type Entry, FORMAT, type Header, HISTORY, type Table, tableSchema } from './records.ts'
import { readRows } from './rows.ts'
import { findScope } from './scope.ts'
import {
  ask,
  askList,
  DEFAULT_SEARCH_PATH,
  EXACT_MONEY,
  EXACT_TEXT,
  FULL_NAMES,
} from './session.ts'

export interface Dumped {
  tables: number
  rows: number
  /** What the backup does not carry. */
  warnings: string[]
}

const AMONG = 'oid = any($1::text::oid[])'

// A partition's rows go in through its root, because a hash or a collation may differ in the target.
const TABLES = `select json_build_object('name', c.oid::regclass::text, 'schema', relnamespace::regnamespace::text,
    'root', coalesce(pg_partition_root(c.oid), c.oid::regclass)::text,
    'columns', array(select json_build_object('name', quote_ident(attname), 'type', format_type(atttypid, atttypmod))
      ${columnsOf('c.oid', `attgenerated = ''`)}))
  from pg_class c where relkind = 'r' and ${AMONG} order by oid`

const VISIBLE =
  'select name from json_array_elements_text($1::json) name where pg_table_is_visible(name::regclass)'

/** Writes the schema, the rows and the sequences as of one moment. */
export function dump(storage: Storage, path: string, secretId: string): Promise<Dumped> {
  return storage.transactions
    .run((connection) => write(storage, connection, path, secretId))
    .catch(failure(`No backup was written to ${path}`))
}

async function write(
  { db }: Storage,
  connection: Connection,
  path: string,
  secretId: string,
): Promise<Dumped> {
  await connection.script(
    `set transaction isolation level repeatable read, read only; ${EXACT_TEXT}; ${EXACT_MONEY}; ${FULL_NAMES}`,
  )
  const migrations = await appliedMigrations(db)
  if (migrations.length === 0)
    throw new StorageError('This database holds no Portico site. Check DATABASE_URL and DATA_DIR.')
  const inventory = await takeInventory(connection)
  const scope = await findScope(connection, inventory)
  const oids = (type: string): string =>
    oidsOf([...scope.items].filter((item) => item.type === type).map(({ id }) => id))
  await holdStill(connection, oids('table'))

  const { beforeRows, afterRows, carried } = await planSchema(connection, inventory, scope)
  const { warnings, notCarried } = await listOmissions(connection, scope, carried)
  const tables: Table[] = (await ask(connection, TABLES, oids('table'))).map(([table]) =>
    tableSchema.parse(table),
  )
  const sequences = await ask<[string, string]>(
    connection,
    `select oid::regclass::text, relnamespace::regnamespace::text from pg_class where ${AMONG}`,
    oids('sequence'),
  )

  // To plan a query, PostgreSQL reads the functions that its table's indexes call.
  await connection.script(DEFAULT_SEARCH_PATH)
  const visible = await askList(connection, VISIBLE, JSON.stringify(tables.map(({ name }) => name)))
  for (const table of tables) table.isVisible = visible.includes(table.name)
  const counted = tables.filter(({ name }) => name !== HISTORY)
  const dumped = { tables: counted.length, rows: 0, warnings }
  async function* records(): AsyncGenerator<Header | Entry> {
    const createdAt = new Date().toISOString()
    const schema = { beforeRows, afterRows, tables, otherSchemas: scope.otherSchemas, notCarried }
    yield { porticoBackup: FORMAT, createdAt, secretId, migrations, schema }
    for (const table of tables) {
      for await (const rows of readRows(connection, table)) {
        if (counted.includes(table)) dumped.rows += rows.length
        yield { table: table.name, rows }
      }
    }
    for (const [sequence, schema] of sequences) {
      const state = `select last_value::text, is_called from ${sequence}`
      for (const [value, isCalled] of await ask<[string, boolean]>(connection, state))
        yield { sequence, schema, value, isCalled }
    }
    yield* readLargeObjects(connection)
    yield { end: true }
  }
  await writeBackup(path, records())
  return dumped
}

/** A table that is truncated or rewritten after the snapshot would look empty. */
async function holdStill(connection: Connection, oids: string): Promise<void> {
  const names = `select oid::regclass::text from pg_class where ${AMONG}`
  const all = await askList(connection, names, oids)
  await connection.script(`lock ${all.map((name) => `only ${name}`)} in access share mode`)
  const isRewritten = `relkind = 'r' and relfilenode is distinct from pg_relation_filenode(oid)`
  const [changed] = await askList(connection, `${names} and ${isRewritten}`, oids)
  if (changed)
    throw new StorageError(
      `No backup was written, because ${changed} was just rewritten. Try again.`,
    )
}
