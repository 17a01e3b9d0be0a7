import { type SQL, sql } from 'drizzle-orm'
import type { Database } from '../../../db/drizzle.ts'
import type { SourceChange } from '../source.ts'

export interface TableOptions {
  /** `users`, or `legacy.users`. */
  table: string
  /** Each is the name of a column. The id may be the same column as the name. */
  id: string
  username: string
  password: string
  email?: string
  /** From profile field to column. */
  fields?: Record<string, string>
  /** As for `--hash`, or `bcrypt`. */
  scheme: string
  /** Whether to write bcrypt, which the table's other programs must then be able to read. */
  upgrade?: boolean
  name?: string
  recheckSeconds?: number
}

type Column = { name: string; length: number; needsText: boolean }

export function tableOf({ table }: TableOptions): SQL {
  return sql.join(table.split('.').map(sql.identifier), sql`.`)
}

/** None if there is no such table. */
export async function columnsOf({ table }: TableOptions, db: Database): Promise<Column[]> {
  const quoted = table
    .split('.')
    .map((part) => `"${part.replaceAll('"', '""')}"`)
    .join('.')
  return db.execute<Column>(sql`
    select attname::text as name, atttypmod - 4 as length, attnotnull and typcategory = 'S' as "needsText"
    from pg_attribute join pg_type on pg_type.oid = atttypid
    where attrelid = to_regclass(${quoted}) and attnum > 0 and not attisdropped`)
}

/** Goes by way of JSON, which PostgreSQL casts to each column's own type. A new row's blanks get their defaults. */
export async function rowOf(
  options: TableOptions,
  change: SourceChange,
  db: Database,
  isNew: boolean,
): Promise<{ names: SQL; values: SQL } | undefined> {
  const columns = await columnsOf(options, db)
  const cells = [
    [options.username, change.username],
    [options.email, change.email],
    [options.password, change.password?.hash],
    ...Object.entries(options.fields ?? {}).map(
      ([field, column]) => [column, change.fields?.[field]] as const,
    ),
  ] as const
  const row: Record<string, unknown> = {}
  for (const [column, value] of cells) {
    if (!column || (value === undefined && !isNew)) continue
    if (columns.some(({ name, needsText }) => name === column && needsText))
      row[column] = value ?? ''
    else if (!isNew || (value ?? null) !== null) row[column] = value
  }
  if (Object.keys(row).length === 0) return undefined
  const names = sql.join(Object.keys(row).map(sql.identifier), sql`, `)
  return {
    names,
    values: sql`select ${names} from jsonb_populate_record(null::${tableOf(options)}, ${JSON.stringify(row)}::jsonb)`,
  }
}
