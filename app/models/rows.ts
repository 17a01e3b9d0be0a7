import type { SQL } from 'drizzle-orm'
import type { User } from '../accounts/users/user.ts'
import type { Slice } from '../shared/slice.ts'
import type { RowChange } from './history.ts'
import type { SortOf } from './options.ts'

/** A row's id, or the text that a request has for it. */
export type RowId = string | number | bigint

export interface RowFilter {
  where?: SQL
  /** Words that must each be in one of its texts. */
  search?: string
}

/**
 * The rows of one model that somebody may touch. A row that they may not read answers 404, a write
 * that no rule allows 403, and a wrong value shows the form again, as `reject` does.
 *
 * @example
 * const ticket = await Tickets.for(this).find(this.input.get('id'))
 */
export interface Rows<Row, Values> {
  find(id: RowId): Promise<Row>
  list(query?: RowFilter & Slice & { sort?: SortOf<Row> }): Promise<Row[]>
  count(filter?: RowFilter): Promise<number>
  create(values: Values): Promise<Row>
  update(id: RowId, values: Values): Promise<Row>
  delete(id: RowId): Promise<void>
  /** Creates a row from the request's form, or with an id changes one. `values` go in besides. */
  saveForm(id?: RowId, values?: Values): Promise<Row>
  /** Checks the form as `saveForm` does, and returns what that would write. */
  validateForm(id?: RowId): Promise<Values>
  /** Whether they may do that to this row. */
  can(operation: 'read' | 'update' | 'delete', id: RowId): Promise<boolean>
  /** The rule as a condition on the table, for a query of your own. */
  where(operation?: 'read' | 'update' | 'delete'): SQL
  /** The newest first, 50 unless told. */
  history(id: RowId, slice?: Slice): Promise<RowChange[]>
  /** The same, on behalf of this user. */
  as(user: User): Rows<Row, Values>
  /** All rows and all fields, whatever the rules. Values are still checked, and hooks still run. */
  unrestricted(): Rows<Required<Row>, Values>
}
