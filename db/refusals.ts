// The errors by which the database turns down what a person has asked for, as against faults.
import { DrizzleQueryError } from 'drizzle-orm'
import { QueryError } from './errors.ts'

const FOREIGN_KEY = ['23503', '23001']
/** Too long, out of range, no valid date, number or id, or text that cannot be stored, such as a NUL. */
const UNFIT_VALUE = ['22001', '22003', '22007', '22008', '22009', '22P02', '22021', '22P05']

/** Whether a deletion failed because of rows that refer to what it deletes. */
export function isHeldByOtherRows(error: unknown): boolean {
  const { code = '', message = '' } = QueryError.behind(error) ?? {}
  if (!(error instanceof DrizzleQueryError)) return false
  // `on delete set null` can break any constraint.
  if (/^\s*delete\b/i.test(error.query)) return code.startsWith('23')
  // A deferred key speaks at the commit, and only its message says which end of it is at fault.
  const mayDelete = /^commit$|\bdelete\s+from\b/i.test(error.query)
  return mayDelete && FOREIGN_KEY.includes(code) && !message.startsWith('insert')
}

export function isUnfitValue(error: unknown): boolean {
  return UNFIT_VALUE.includes(QueryError.behind(error)?.code ?? '')
}

/** Whether a statement names a column, a table or a type that the database does not have. */
export function isMissingFromDatabase(error: unknown): boolean {
  const { code = '', message = '' } = QueryError.behind(error) ?? {}
  // A table that the statement itself forgot has the same code.
  return ['42703', '42P01', '42704'].includes(code) && !message.includes('FROM-clause')
}
