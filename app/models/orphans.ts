// A row can go without its model's knowing, as when its parent or its owner is deleted. Its files and history follow here.

import { isNotNull, type SQL, sql } from 'drizzle-orm'
import type { Database } from '../../db/drizzle.ts'
import { files } from '../files/tables.ts'
import { rowChanges } from './tables.ts'

const BATCH = 1000

/** One of the site's tables, as the catalog has it. Its SQL is quoted by PostgreSQL. */
type Place = { name: string; table: string; key: string; keyType: string; lists: string | null }

export async function sweepOrphans(db: Database, stopped: AbortSignal): Promise<void> {
  const withFiles = await db
    .selectDistinct({ name: files.tableName })
    .from(files)
    .where(isNotNull(files.tableName))
  const withChanges = await db.selectDistinct({ name: rowChanges.tableName }).from(rowChanges)
  if (withFiles.length + withChanges.length === 0) return
  const places = await placesIn(db)
  for (const { name } of withFiles) {
    const place = places.find((each) => each.name === name)
    while (!stopped.aborted && (await sweepFiles(db, String(name), place, places)) === BATCH);
  }
  // The history of a table that is gone is kept, in case it has only been renamed.
  for (const place of places.filter(({ name }) => withChanges.some((each) => each.name === name)))
    await db.execute(
      sql`delete from ${rowChanges} as kept where table_name = ${place.name} and not ${hasRow(place, sql`true`)}`,
    )
}

/** Returns how many it has dealt with. */
async function sweepFiles(
  db: Database,
  name: string,
  place: Place | undefined,
  places: Place[],
): Promise<number> {
  const isListed = ({ lists }: Place): SQL =>
    sql`strpos(${sql.raw(lists ?? "''")}, kept.id::text) > 0`
  const lost = await db.execute<{ id: string }>(sql`
    select id from ${files} as kept
    where table_name = ${name} and not ${place ? hasRow(place, isListed(place)) : sql`false`} limit ${BATCH}`)
  if (lost.length === 0) return 0
  const ids = sql`${`{${lost.map(({ id }) => id)}}`}::text`
  const found = new Set<string>()
  // Its table may have been renamed, or its row copied. So a file goes only when no row of any table has it.
  for (const other of places) {
    if (!other.lists) continue
    const moved = await db.execute<{ id: string }>(sql`
      update ${files} as kept set table_name = ${other.name}, row_id = listed.row_id
      from (
        select holder.${sql.raw(other.key)}::text as row_id,
          (regexp_matches(${sql.raw(other.lists)}, '[0-9a-f]{8}-[0-9a-f-]{27}', 'g'))[1] as file_id
        from ${sql.raw(other.table)} as holder) as listed
      where kept.id = any(${ids}::uuid[]) and kept.id::text = listed.file_id returning kept.id`)
    for (const { id } of moved) found.add(id)
  }
  const gone = lost.map(({ id }) => id).filter((id) => !found.has(id))
  await db.execute(sql`delete from ${files} where id = any(${`{${gone}}`}::text::uuid[])`)
  return lost.length
}

function hasRow({ name, table, key, keyType }: Place, condition: SQL): SQL {
  // An id that is recorded for another table may not fit this one's type.
  const id = sql`case when kept.table_name = ${name} then kept.row_id::${sql.raw(keyType)} end`
  return sql`exists (select from ${sql.raw(table)} as holder where holder.${sql.raw(key)} = ${id} and ${condition})`
}

function placesIn(db: Database): Promise<Place[]> {
  return db.execute<Place>(sql`
    select case when nspname = 'public' then relname::text else nspname || '.' || relname end as name,
      format('%I.%I', nspname, relname) as table, quote_ident(key.attname) as key,
      format_type(key.atttypid, key.atttypmod) as "keyType",
      (select 'concat(' || string_agg(format('holder.%I', attname), ', ') || ')' from pg_attribute
        where attrelid = class.oid and atttypid = 'jsonb'::regtype and not attisdropped) as lists
    from pg_class as class
    join pg_namespace on pg_namespace.oid = relnamespace
    join pg_index on indrelid = class.oid and indisprimary and indnkeyatts = 1
    join pg_attribute as key on key.attrelid = class.oid and key.attnum = indkey[0]
    where nspname not in ('portico', 'pg_catalog', 'information_schema') and nspname !~ '^pg_' and not relispartition
      and has_schema_privilege(relnamespace, 'usage') and has_table_privilege(class.oid, 'select')`)
}
