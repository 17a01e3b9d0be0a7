import { type Phrase, untranslated } from '../shared/languages/phrase.ts'
import { SetupError } from '../shared/setup-error.ts'

/** A file of users, whatever its format was. A cell is null where the format has such a thing. */
export interface Table {
  format: Format
  columns: string[]
  rows: { line: number; cells: (string | null)[]; problem?: Phrase }[]
}

export const FORMATS = ['csv', 'mysql-tsv', 'json', 'htpasswd', 'mysqldump', 'ldif'] as const
export type Format = (typeof FORMATS)[number]

/** Several tables, of which one has the users. */
export interface Database {
  /** Those that have rows. */
  tables: { name: string; columns: string[] }[]
  /** By name. `keeps` is asked about each row. */
  read(names: string[], keeps: (name: string, row: Row) => boolean): Promise<Map<string, Table>>
}

/** A row's cells, by any spelling of their columns' names. A cell that is null or missing is empty. */
export type Row = (column: string) => string

export function rowsOf({ columns, rows }: Pick<Table, 'columns' | 'rows'>): Row[] {
  const read = rowReader(columns)
  return rows.map(({ cells }) => read(cells))
}

export function rowReader(columns: string[]): (cells: (string | null)[]) => Row {
  const keys = columns.map(columnKey)
  const places = new Map<string, number>()
  return (cells) => (column) => {
    const place = places.get(column) ?? keys.indexOf(columnKey(column))
    places.set(column, place)
    return cells[place]?.trim().replace(/^(NULL|\\N)$/, '') ?? ''
  }
}

/** The order of day, month and year in a date such as 01/02/2003. */
export const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const
export type DateOrder = (typeof DATE_ORDERS)[number]

/** The file as a whole cannot be imported. The message names the cause, and any flag to add. */
export class ImportError extends SetupError {
  override name = 'ImportError'
  readonly phrase: Phrase

  /** A plain text is about a flag, which only the command line has. */
  constructor(cause: Phrase | string) {
    const [text, values = {}] = typeof cause === 'string' ? [cause] : cause
    super(untranslated(text, values))
    this.phrase = [text, values]
  }
}

/** `E-Mail`, `email` and `e_mail` are one name. */
export function columnKey(name: string): string {
  return name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '')
}
