import { phrase } from '../shared/languages/phrase.ts'
import { shortened } from './cells.ts'
import { COLUMN_ALIASES, isHeader } from './columns.ts'
import { checkSize, LONGEST_COLUMN_NAME } from './formats/size.ts'
import { systemOf } from './systems/all.ts'
import type { Related, System } from './systems/system.ts'
import { columnKey, type Database, ImportError, rowsOf, type Table } from './table.ts'

type Listed = Database['tables'][number]

const USUAL_NAME = /(^|[._])(users?|members?|accounts?)$/i
const PASSWORDS: string[] = Object.values(COLUMN_ALIASES.password).flat()

/** The table that has the users, the system that it is from, and those of that system's other tables that the file has. */
export async function findUsers(
  database: Database,
  { table: asked, from }: { table?: string; from?: string },
): Promise<{ name: string; table: Table; system: System | undefined; related: Related }> {
  const { name, columns } = asked ? named(database.tables, asked) : likeliest(database.tables)
  const system = systemOf(columns, from)
  // What stands before a system's own name for the table stands before its others too.
  const prefix = system?.table ? name.replace(system.table, '') : ''
  const others = database.tables.filter((each) =>
    system?.related?.some((other) => prefix + other === each.name),
  )
  const tables = await database.read(
    [name, ...others.map((each) => each.name)],
    (each, row) => each === name || (system?.keeps?.(row) ?? true),
  )
  const table = tables.get(name) ?? { format: 'csv', columns, rows: [] }
  checkSize(table.rows.length, columns.length, lengthOf(table))
  // A long name loses its start, as the end of a nested key says the most.
  table.columns = table.columns.map((each) => each.slice(-LONGEST_COLUMN_NAME).toWellFormed())
  const related: Related = (other) =>
    rowsOf(tables.get(prefix + other) ?? { columns: [], rows: [] })
  const isHtpasswd = table.format === 'htpasswd' && !from
  return { name, table, system: isHtpasswd ? systemOf([], 'htpasswd') : system, related }
}

/** About as much as its text had. */
export function lengthOf({ rows }: Table): number {
  let length = 0
  for (const { cells } of rows) for (const cell of cells) length += cell ? cell.length + 1 : 0.5
  return length
}

function named(tables: Listed[], asked: string): Listed {
  const key = asked.toLowerCase()
  const exact = tables.filter(({ name }) => name.toLowerCase() === key)
  const [found, other] =
    exact.length > 0 ? exact : tables.filter(({ name }) => name.toLowerCase().endsWith(`.${key}`))
  if (found && !other) return found
  throw new ImportError(
    phrase('--table must name one of the tables that have rows: {tables}.', {
      tables: namesOf(tables),
    }),
  )
}

function likeliest(tables: Listed[]): Listed {
  const hasLogons = ({ columns }: Listed): boolean =>
    isHeader(columns, []) && columns.some((each) => PASSWORDS.includes(columnKey(each)))
  const bySystem = tables.filter(({ columns }) => systemOf(columns)?.table)
  const byColumns = tables.filter(hasLogons)
  // Of two tables with passwords, neither is guessed at.
  const fitting = [
    tables.length === 1 ? tables : [],
    bySystem,
    byColumns,
    tables.filter(({ name, columns }) => USUAL_NAME.test(name) && isHeader(columns, [])),
  ].find((each) => each.length > 0)
  const [found, other] = fitting ?? []
  if (found && !other) return found
  if (tables.length === 0) throw new ImportError(phrase('The file has no rows below its header.'))
  throw new ImportError(
    phrase('It is not clear which table has the users. Add --table with one of: {tables}.', {
      tables: namesOf(fitting ?? tables),
    }),
  )
}

function namesOf(tables: Listed[]): string {
  return (
    tables
      .slice(0, 50)
      .map(({ name }) => shortened(name))
      .join(', ') || '–'
  )
}
