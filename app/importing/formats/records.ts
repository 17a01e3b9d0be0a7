import type { Phrase } from '../../shared/languages/phrase.ts'
import type { Format, Table } from '../table.ts'
import { checkSize } from './size.ts'

/** For formats whose records each name their own columns. `length` is that of their text. */
export function tableOf(
  format: Format,
  records: { line: number; values: Map<string, string | null>; problem?: Phrase }[],
  length: number,
): Table {
  const columns = [...new Set(records.flatMap(({ values }) => [...values.keys()]))]
  checkSize(records.length, columns.length, length)
  const rows = records.map(({ line, values, problem }) => ({
    line,
    problem,
    cells: columns.map((name) => values.get(name) ?? null),
  }))
  return { format, columns, rows }
}
