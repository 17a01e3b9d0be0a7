import { phrase } from '../../shared/languages/phrase.ts'
import { ImportError } from '../table.ts'

const MAX_COLUMNS = 2000
export const LONGEST_COLUMN_NAME = 200

/** Refuses a table that would take far more memory and time than the `length` of its text suggests. */
export function checkSize(rows: number, columns: number, length: number): void {
  const isTooLong = rows > Math.max(250_000, length / 16)
  if (!isTooLong && columns <= MAX_COLUMNS && rows * columns <= Math.max(5_000_000, length)) return
  throw new ImportError(
    phrase(
      'The file has {rows} rows and {columns} columns, with little in them. Export only the columns that you need, or split the file.',
      { rows, columns },
    ),
  )
}
