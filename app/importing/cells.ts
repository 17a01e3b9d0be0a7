import { columnKey, type Table } from './table.ts'

/** A column with its cells trimmed. A cell is empty where there is nothing, or the row is broken. */
export interface Column {
  name: string
  key: string
  index: number
  values: string[]
}

const MOST_LISTED = 20
const YES = /^(1|1\.0+|t|true|y|yes|on|ja|wahr|oui|vrai|s[ií]|verdadero)$/i
const NO = /^(0|0\.0+|f|false|n|no|off|nein|falsch|non|faux|falso)$/i

export function columnsOf({ columns, rows }: Table, isOwn: boolean): Column[] {
  return columns.map((name, index) => ({
    name,
    key: columnKey(name),
    index,
    values: rows.map(({ cells, problem }) => {
      const value = problem ? '' : (cells[index]?.trim() ?? '')
      // Exports from a database write these for nothing. Portico's own never does.
      return !isOwn && (value === 'NULL' || value === '\\N') ? '' : value
    }),
  }))
}

export function readFlag(text: string): boolean | undefined {
  return YES.test(text) ? true : NO.test(text) ? false : undefined
}

/** A cell as a message may quote it. */
export function shortened(text: string): string {
  return text.length > 60 ? `${text.slice(0, 60).toWellFormed()}…` : text
}

/** Line numbers as a note may list them. */
export function listedLines(lines: number[]): string {
  return lines.slice(0, MOST_LISTED).join(', ') + (lines.length > MOST_LISTED ? ', …' : '')
}

/** A name or a value as it is typed after a flag. */
export function quoted(text: string): string {
  return /^[\p{L}\p{N}_.:-]*$/u.test(text) ? text : `'${text}'`
}

/** Lower case and without accents. Only the start is read, as normalising a long text is slow. */
export function plain(text: string): string {
  return text.slice(0, 200).normalize('NFD').replace(/\p{M}/gu, '').toLowerCase()
}
