import { type Phrase, phrase } from '../../shared/languages/phrase.ts'
import { listedLines } from '../cells.ts'
import { columnKey, type Row, rowReader, type Table } from '../table.ts'
import { decodeEntities } from './entities.ts'
import { splitName } from './split-name.ts'
import type { Surroundings, System } from './system.ts'

export interface Converted {
  table: Table
  system: System | undefined
  /** The keys of the columns that the file did not have. */
  added: string[]
  notes: Phrase[]
}

/** A system's table in the terms that every table is read in: without its placeholders, and with the cells that it adds. */
export function convert(
  table: Table,
  system: System | undefined,
  surroundings: Surroundings,
): Converted {
  if (!system) return { table, system, added: [], notes: [] }
  const asRow = rowReader(table.columns)
  const decoded = (row: Row): Row =>
    system.hasEntities ? (column) => decodeEntities(row(column)) : row
  const cellsOf = system.cells?.({
    ...surroundings,
    related: (name) => surroundings.related(name).map(decoded),
  })
  const columns = [...table.columns]
  const places = new Map<string, number>()
  const placeOf = (name: string): number =>
    columns.findIndex((each) => columnKey(each) === columnKey(name))
  const placeholders: number[] = []
  const rows = table.rows.filter(({ line, cells, problem }) => {
    if (problem) return true
    if (system.hasEntities)
      for (const [at, cell] of cells.entries()) cells[at] = cell && decodeEntities(cell)
    const row = asRow([...cells])
    if (system.isPlaceholder?.(row)) return !placeholders.push(line)
    const own = cellsOf?.(row) ?? {}
    for (const [name, value] of Object.entries({ ...own, ...namesIn(row, own, system) })) {
      // The file may have a column of groups of its own.
      if (Array.isArray(value) && value.length === 0) continue
      const text = Array.isArray(value) ? value.map(groupName).filter(Boolean).join(';') : value
      const found = places.get(name) ?? placeOf(name)
      // A column is added only for something to put in it.
      const place = found < 0 && text ? columns.push(name) - 1 : found
      places.set(name, place)
      if (place >= 0) cells[place] = text
    }
    return true
  })
  const note = phrase(
    'Rows that stand for nobody who could log on, and are left out: {count}. Their lines: {lines}.',
    { count: placeholders.length, lines: listedLines(placeholders) },
  )
  return {
    table: { ...table, columns, rows },
    system,
    added: columns.slice(table.columns.length).map(columnKey),
    notes: placeholders.length > 0 ? [note] : [],
  }
}

/** A site may keep a name whole or in two parts, so it is offered both ways. */
function namesIn(
  row: Row,
  own: Record<string, unknown>,
  { fullName }: System,
): Record<string, string> {
  if (!fullName) return {}
  const cell = (name: string): string => String(own[name] || row(name))
  const whole = cell(fullName).slice(0, 500)
  const isLogonName = ['username', 'user_login', 'uid', 'email', 'user_email'].some(
    (name) => row(name) === whole,
  )
  const { first, last } = splitName(whole)
  if (cell('first_name') || cell('last_name'))
    return {
      first_name: cell('first_name'),
      last_name: cell('last_name'),
      full_name: cell('full_name') || whole,
    }
  return isLogonName
    ? {}
    : { first_name: first, last_name: last, full_name: cell('full_name') || whole }
}

/** With a dash for each sign that a group's name cannot have, as in `/club/choir`. */
function groupName(name: string): string {
  return name
    .slice(0, 200)
    .replace(/[^\p{L}\p{M}\p{N} ._-]+/gu, '-')
    .replace(/^[^\p{L}\p{N}]+/u, '')
    .slice(0, 64)
    .trim()
}
