// A restore replaces tables, but must not cost the target a row.
import type { Connection } from '../connection.ts'
import { StorageError } from '../errors.ts'
import { columnsOf, joined } from './kinds/kind.ts'
import { ask, askList, DEFAULT_SEARCH_PATH, FULL_NAMES } from './session.ts'

/** A restore refuses a target whose table has more rows of its own than this, without comparing them. */
const MAX_ROWS = 10_000

/** The rows that a table had before it was replaced. */
export interface OwnRows {
  table: string
  /** Selects a digest of each row. */
  query: string
  digests: string[]
}

// A transaction that wrote a site's line of the history, and no other line, was that migration.
// One that loaded a dump wrote them all.
const IS_SEED = `xmin::text in (select made.xmin::text from pg_type made where typrelid = t.tableoid and made.xmin::text in
  (select xmin::text from portico.migrations group by 1 having count(*) = 1 and min(owner) = 'site'))`

// A partition goes with its parent.
const TABLES = `select c.oid::regclass::text,
    coalesce(${joined('quote_ident(attname)', columnsOf('c.oid', `attgenerated = ''`))}, '')
  from pg_class c where relkind = 'r' and (oid = any($1::text::oid[])
    or exists (select from pg_partition_ancestors(c.oid) where relid = any($1::text::oid[]))) order by oid`

/**
 * Locks the tables and notes their rows, less those that a migration inserted as it made one of the
 * `migrated`. It needs `FULL_NAMES`.
 */
export async function noteRows(
  connection: Connection,
  oids: string,
  migrated: string[] = [],
): Promise<OwnRows[]> {
  const noted: OwnRows[] = []
  const tables = await ask<[string, string]>(connection, TABLES, oids)
  // To plan a query, PostgreSQL reads the functions that its table's indexes call.
  await connection.script(DEFAULT_SEARCH_PATH)
  for (const [table, columns] of tables) {
    await connection.script(`lock only ${table}`)
    const query = `select encode(sha256(convert_to(row(${columns})::text, 'utf8')), 'hex') from only ${table} t`
    const own = migrated.includes(`table ${table}`) ? `${query} where not ${IS_SEED}` : query
    const digests = await askList(connection, `${own} limit ${MAX_ROWS + 1}`)
    if (digests.length > MAX_ROWS) refuseRows([table])
    if (digests.length > 0) noted.push({ table, query, digests })
  }
  await connection.script(FULL_NAMES)
  return noted
}

/** Throws unless the backup has brought each of the rows back. It needs `DEFAULT_SEARCH_PATH`. */
export async function checkRowsAreBack(connection: Connection, noted: OwnRows[]): Promise<void> {
  const lost: string[] = []
  for (const { table, query, digests } of noted) {
    const missing = `select json_array_elements_text($1::json) except all ${query} limit 1`
    const isBack = await connection
      .transaction((inner) => ask(inner, missing, JSON.stringify(digests)))
      .then(
        ({ length }) => length === 0,
        // The backup's table lacks one of the columns.
        () => false,
      )
    if (!isBack) lost.push(table)
  }
  refuseRows(lost)
}

export function refuseRows(tables: string[]): void {
  if (tables.length === 0) return
  throw new StorageError(
    `Nothing was restored, because the target would lose rows of its own in ${tables.join(', ')}. Restore into an empty database, or move the rows elsewhere. If they can go, delete them first.`,
  )
}
