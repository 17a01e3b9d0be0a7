// A rule on the wrong column would open other people's rows, so it stops the start.

import { type Column, getTableUniqueName, is } from 'drizzle-orm'
import { getTableConfig, PgColumn } from 'drizzle-orm/pg-core'
import { keysIn, type RowRule } from '../access/row-rules.ts'
import type { ModelTable } from './options.ts'

/** What is wrong with the first of these that has a wrong column. `setting` is where they were written. */
export function faultInRules(
  table: ModelTable,
  setting: string,
  rules: RowRule[],
): string | undefined {
  for (const { helper, column, target } of rules.flatMap(keysIn)) {
    if (!is(column, PgColumn)) return `${setting} gives ${helper} something that is not a column.`
    const call = `${setting} gives ${helper} the column ${nameOf(column)}`
    if (getTableUniqueName(column.table) !== getTableUniqueName(table))
      return `${call}, which is in another table. Use a column of its own, with through() or a subquery to reach the other.`
    const id: unknown = target && Reflect.get(target, 'id')
    const referred = originOf(column)
    if (is(id, PgColumn) && referred !== column && nameOf(referred) !== nameOf(originOf(id)))
      return `${call}, which refers to ${nameOf(referred)}. It needs one that refers to ${nameOf(id)}.`
  }
  return undefined
}

/** The column that a foreign key of this one alone refers to. */
export function columnReferredBy(column: PgColumn): PgColumn | undefined {
  return getTableConfig(column.table)
    .foreignKeys.map((each) => each.reference())
    .find(({ columns }) => columns.length === 1 && columns[0]?.name === column.name)
    ?.foreignColumns[0]
}

/** Follows one key after another, as from a key to a profile whose own key is its user. */
function originOf(column: PgColumn, passed: string[] = []): PgColumn {
  const name = nameOf(column)
  const next = passed.includes(name) ? undefined : columnReferredBy(column)
  return next ? originOf(next, [...passed, name]) : column
}

function nameOf({ table, name }: Column): string {
  return `${getTableUniqueName(table).replace(/^public\./, '')}.${name}`
}
