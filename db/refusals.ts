// The errors by which the database turns down what a person has asked for, as against faults.
import { DrizzleQueryError } from 'drizzle-orm'
import { QueryError } from './errors.ts'

const FOREIGN_KEY = ['23503', '23001']
/** Too long, out of range, no valid date, number or id, or text that cannot be stored, such as a NUL. */
const UNFIT_VALUE = ['22001', '22003', '22007', '22008', '22009', '22P02', '22021', '22P05']

/** Whether a deletion failed because of rows that refer to what it deletes. */
export function isHeldByOtherRows(error: unknown): boolean {
  const code = QueryError.behind(error)?.code ?? ''
  if (!(error instanceof DrizzleQueryError)) return false
  // `on delete set null` can break any constraint. A deferred key speaks at the commit.
  if (/^\s*delete\b/i.test(error.query)) return code.startsWith('23')
  return error.query === 'commit' && FOREIGN_KEY.includes(code)
}

export function isUnfitValue(error: unknown): boolean {
  return UNFIT_VALUE.includes(QueryError.behind(error)?.code ?? '')
}
