import type { Connection } from '../connection.ts'
import { ask, type Catalog, EXACT_TEXT, readCatalog, storedColumns, type Table } from './catalog.ts'
import type { Entry } from './file.ts'

/** Replaces the rows of the backup's tables. Call it in a transaction. Returns how many it loaded. */
export async function load(
  connection: Connection,
  catalog: Catalog,
  entries: AsyncIterable<Entry>,
): Promise<number> {
  await connection.script(`${EXACT_TEXT}; set constraints all immediate`)
  const finishing = await makeMissing(connection, catalog)
  const restoring = await suspendChecks(connection)
  await connection.script(`truncate ${catalog.tables.map(({ name }) => `only ${name}`).join(', ')}`)

  const sequences = new Map(catalog.sequences.map((sequence) => [sequence.name, sequence]))
  const inserts = new Map(catalog.tables.map((table) => [table.name, insertInto(table)]))
  let count = 0
  for await (const entry of entries) {
    if ('table' in entry) {
      await ask(connection, inserts.get(entry.table) ?? '', JSON.stringify(entry.rows))
      count += entry.rows.length
    } else if ('sequence' in entry) {
      const owner = sequences.get(entry.sequence)?.owner
      const statement =
        'select setval(coalesce(pg_get_serial_sequence($1, $2), $3)::regclass, $4::bigint, $5::boolean)'
      await ask(
        connection,
        statement,
        owner?.table ?? null,
        owner?.column ?? null,
        entry.sequence,
        entry.value,
        entry.isCalled,
      )
    }
  }
  for (const statement of [...finishing, ...restoring]) await connection.script(statement)
  await connection.script(`reset all; set time zone 'UTC'`)
  const views = await ask<[string]>(
    connection,
    `select oid::regclass::text from pg_class where relkind = 'm' and relispopulated order by oid`,
  )
  for (const [view] of views) await connection.script(`refresh materialized view ${view}`)
  return count
}

function insertInto(table: Table): string {
  const columns = storedColumns(table)
  const values = columns.map(({ type }, index) => `(cells->>${index})::${type}`)
  return `insert into ${table.name} (${columns.map(({ name }) => name)}) overriding system value
    select ${values} from jsonb_array_elements($1::jsonb) cells`
}

/** Makes what was made by hand, outside of any migration. Returns what must wait for the rows. */
async function makeMissing(connection: Connection, wanted: Catalog): Promise<string[]> {
  const present = await readCatalog(connection)
  const missing = <T extends { name: string }>(all: T[], existing: { name: string }[]): T[] =>
    all.filter(({ name }) => !existing.some((each) => each.name === name))
  const tables = missing(wanted.tables, present.tables)
  const sequences = missing(wanted.sequences, present.sequences).filter(
    ({ owner }) => !owner?.isIdentity,
  )
  const statements = [
    ...wanted.schemas
      .filter((name) => !present.schemas.includes(name))
      .map((name) => `create schema ${name}`),
    ...missing(wanted.enums, present.enums).map(
      ({ name, labels }) => `create type ${name} as enum (${labels})`,
    ),
    ...sequences.map(({ name, options }) => `create sequence ${name} ${options}`),
    ...tables.map(({ name }) => `create table ${name} ()`),
    ...wanted.tables.flatMap(({ name, columns }) =>
      missing(columns, present.tables.find((each) => each.name === name)?.columns ?? []).map(
        (column) => `alter table ${name} add ${column.name} ${column.definition}`,
      ),
    ),
    ...sequences.flatMap(({ name, owner }) =>
      owner
        ? [`alter sequence ${name} owned by ${owner.table}."${owner.column.replaceAll('"', '""')}"`]
        : [],
    ),
  ]
  for (const statement of statements) await connection.script(statement)

  const constraints = (isForeign: boolean): string[] =>
    tables.flatMap(({ name, constraints }) =>
      constraints
        .filter((each) => each.isForeign === isForeign)
        .map(({ definition }) => `alter table ${name} add ${definition}`),
    )
  return [...constraints(false), ...tables.flatMap(({ indexes }) => indexes), ...constraints(true)]
}

/**
 * Drops the foreign keys and stops the triggers, so that tables load in any order and exactly as
 * they were. It takes no superuser. Returns the statements that put them back, and so check the rows.
 */
async function suspendChecks(connection: Connection): Promise<string[]> {
  const pairs = await ask<[off: string, on: string]>(
    connection,
    `select format('alter table %s drop constraint %I', conrelid::regclass, conname),
       format('alter table %s add constraint %I %s', conrelid::regclass, conname, pg_get_constraintdef(oid))
     from pg_constraint where contype = 'f' and conparentid = 0
     union all
     select format('alter table only %s disable trigger %I', tgrelid::regclass, tgname),
       format('alter table only %s enable %s trigger %I', tgrelid::regclass, case when tgenabled = 'A' then 'always' end, tgname)
     from pg_trigger where not tgisinternal and tgenabled in ('O', 'A')`,
  )
  for (const [off] of pairs) await connection.script(off)
  return pairs.map(([, on]) => on)
}
