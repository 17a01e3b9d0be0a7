import type { Connection } from '../../connection.ts'
import { build } from '../build.ts'
import type { Loaded } from '../load.ts'
import { noteRows, refuseRows } from '../own-rows.ts'
import type { Entry, Step } from '../records.ts'
import { insertRows } from '../rows.ts'
import {
  ask,
  askList,
  DEFAULT_SEARCH_PATH,
  EXACT_TEXT,
  FULL_NAMES,
  USUAL_SETTINGS,
} from '../session.ts'
import type { Catalog } from './catalog.ts'
import { makeMissing } from './missing.ts'

const isOurs = (table: string): string =>
  `${table} in (select oid from pg_class where oid >= 16384 and pg_has_role(relowner, 'usage'))`
const HOLDER = `case when conrelid = 0 then 'domain ' || contypid::regtype else 'table ' || conrelid::regclass end`
const switching = (word: string, table: string, name: string, state: string): string =>
  `select format('${word} %I', ${name}), format('alter table only %s disable ${word} %I', ${table}::regclass, ${name}),
     format('alter table only %s enable %s ${word} %I', ${table}::regclass, case when ${state} = 'A' then 'always' end, ${name}), false`

/** What could refuse a row or change it, with the statements that take it away and put it back. */
const OBSTACLES = `
  select format('constraint %I', conname), format('alter %s drop constraint %I', ${HOLDER}, conname),
    format('alter %s add constraint %I %s', ${HOLDER}, conname, pg_get_constraintdef(oid)), true
  from pg_constraint where contype in ('f', 'c') and conparentid = 0 and coninhcount = 0
    and (${isOurs('conrelid')} or not convalidated and contypid in (select oid from pg_type where pg_has_role(typowner, 'usage')))
  union all ${switching('trigger', 'tgrelid', 'tgname', 'tgenabled')}
  from pg_trigger where not tgisinternal and tgenabled in ('O', 'A') and ${isOurs('tgrelid')}
    and tgrelid not in (select oid from pg_class where relkind = 'v')
  union all ${switching('rule', 'ev_class', 'rulename', 'ev_enabled')}
  from pg_rewrite where ev_enabled in ('O', 'A') and ${isOurs('ev_class')}
    and ev_class in (select oid from pg_class where relkind = 'r')`

/** Format 1 did not record that a table is a partition. These have the columns of a partitioned one. */
const STRAY_PARTITIONS = `with shapes as (select oid, relkind, relispartition, array(select (attname, atttypid)::text from pg_attribute
    where attrelid = c.oid and attnum > 0 and not attisdropped order by 1) as columns from pg_class c where ${isOurs('oid')})
  select format('%s may have been a partition of %s, which this older backup does not record. If so, attach it with "alter table".',
    stray.oid::regclass, parent.oid::regclass)
  from shapes stray join shapes parent using (columns)
  where stray.relkind = 'r' and not stray.relispartition and parent.relkind = 'p' and not parent.relispartition`

const PRESENT_TABLES = `select array(select oid from pg_class where relnamespace::regnamespace::text <> 'portico'
  and oid::regclass::text in (select json_array_elements_text($1::json)))::text`

/** Call it in a transaction of its own, before the migrations add their rows. */
export async function refuseFilledTables(
  connection: Connection,
  { tables }: Catalog,
): Promise<void> {
  await connection.script(FULL_NAMES)
  const names = JSON.stringify(tables.map(({ name }) => name))
  const [oids = '{}'] = await askList(connection, PRESENT_TABLES, names)
  refuseRows((await noteRows(connection, oids)).map(({ table }) => table))
}

/** Replaces the rows of a database that has been migrated to the backup's level. Call it in a transaction. */
export async function loadFormat1(
  connection: Connection,
  catalog: Catalog,
  entries: AsyncIterable<Entry>,
): Promise<Loaded> {
  await connection.script(`${EXACT_TEXT}; ${FULL_NAMES}; set constraints all immediate`)
  const finishing = await makeMissing(connection, catalog)
  const warnings = await askList(connection, STRAY_PARTITIONS)
  const restoring = await suspendChecks(connection)
  await connection.script(`truncate ${catalog.tables.map(({ name }) => `only ${name}`).join(', ')}`)
  await connection.script(DEFAULT_SEARCH_PATH)

  let rows = 0
  for await (const entry of entries) {
    if ('table' in entry) {
      const all = catalog.tables.find(({ name }) => name === entry.table)?.columns ?? []
      const columns = all.filter(({ isGenerated }) => !isGenerated)
      await insertRows(connection, { name: entry.table, columns }, entry.rows)
      rows += entry.rows.length
    } else if ('sequence' in entry) {
      const owner = catalog.sequences.find(({ name }) => name === entry.sequence)?.owner
      await ask(
        connection,
        'select setval(coalesce(pg_get_serial_sequence($1, $2), $3)::regclass, $4::bigint, $5::boolean)',
        owner?.table ?? null,
        owner?.column ?? null,
        entry.sequence,
        entry.value,
        entry.isCalled,
      )
    }
  }
  for (const statement of finishing) await connection.script(statement)
  await build(connection, restoring, warnings)
  await connection.script(USUAL_SETTINGS)
  const views = `select oid::regclass::text from pg_class where relkind = 'm' and relispopulated and ${isOurs('oid')} order by oid`
  for (const view of await askList(connection, views))
    await connection.script(`refresh materialized view ${view}`)
  return { rows, warnings }
}

/** Lets tables load in any order and exactly as they were, with no superuser. Returns how to undo that. */
async function suspendChecks(connection: Connection): Promise<Step[]> {
  const obstacles = await ask<[string, string, string, boolean]>(connection, OBSTACLES)
  for (const [, off] of obstacles) await connection.script(off)
  return obstacles.map(([name, , sql, isConstraint]) => ({
    name,
    schema: null,
    sql,
    fallback: isConstraint
      ? { sql: `${sql} not valid`, difference: 'it is marked "not valid"' }
      : undefined,
    isOptional: false,
  }))
}
