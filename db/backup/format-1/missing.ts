import type { Connection } from '../../connection.ts'
import { askList } from '../session.ts'
import type { Catalog } from './catalog.ts'

const PRESENT = `select quote_ident(nspname) from pg_namespace
  union all select oid::regtype::text from pg_type where typtype = 'e'
  union all select oid::regclass::text from pg_class
  union all select format('%s.%I', attrelid::regclass, attname) from pg_attribute where attnum > 0`

/** Makes what was made by hand, outside of any migration. Returns what must wait for the rows. */
export async function makeMissing(connection: Connection, wanted: Catalog): Promise<string[]> {
  const present = new Set(await askList(connection, PRESENT))
  const missing = <T extends { name: string }>(all: T[], prefix = ''): T[] =>
    all.filter(({ name }) => !present.has(prefix + name))
  const tables = missing(wanted.tables)
  const sequences = missing(wanted.sequences).filter(({ owner }) => !owner?.isIdentity)
  const statements = [
    ...wanted.schemas.filter((name) => !present.has(name)).map((name) => `create schema ${name}`),
    ...missing(wanted.enums).map(({ name, labels }) => `create type ${name} as enum (${labels})`),
    ...sequences.map(({ name, options }) => `create sequence ${name} ${options}`),
    ...tables.map(({ name }) => `create table ${name} ()`),
    ...wanted.tables.flatMap(({ name, columns }) =>
      missing(columns, `${name}.`).map(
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
