// A rule on the wrong column would open other people's rows, so it stops the start.

import { type Column, getTableUniqueName, is, type Table } from 'drizzle-orm'
import { getTableConfig, PgColumn } from 'drizzle-orm/pg-core'
import { keysIn, type RowRule, type RuleKey } from '../access/row-rules.ts'
import type { ModelTable } from './options.ts'

/** What is wrong with the first of these that has a wrong column. `setting` is where they were written. */
export function faultInRules(
  table: ModelTable,
  setting: string,
  rules: RowRule[],
): string | undefined {
  for (const key of rules.flatMap(keysIn)) {
    const fault = faultInKey(key, table)
    if (fault) return `${setting} ${fault}`
  }
  return undefined
}

export function faultInKey({ helper, column, target }: RuleKey, table?: Table): string | undefined {
  if (!is(column, PgColumn)) return `gives ${helper} something that is not a column.`
  const call = `gives ${helper} the column ${nameOf(column)}`
  if (table && getTableUniqueName(column.table) !== getTableUniqueName(table))
    return `${call}, which is in another table. Use a column of its own, with through() or a subquery to reach the other.`
  const id: unknown = target && Reflect.get(target, 'id')
  if (!is(id, PgColumn)) return undefined
  const origins = originsOf(column)
  if (originsOf(id).some((name) => origins.includes(name))) return undefined
  const need = `It needs one that refers to ${nameOf(id)}.`
  if (columnsReferredBy(column).length > 0) return `${call}, which refers to ${origins[0]}. ${need}`
  // Any other column without a foreign key may hold the right ids.
  return column.primary && column.hasDefault
    ? `${call}, which is the row's own id. ${need}`
    : undefined
}

/** The columns that foreign keys of this one alone refer to. */
export function columnsReferredBy(column: PgColumn): PgColumn[] {
  return getTableConfig(column.table)
    .foreignKeys.map((each) => each.reference())
    .filter(({ columns }) => columns.length === 1 && columns[0]?.name === column.name)
    .flatMap(({ foreignColumns }) => foreignColumns)
}

/** Follows one key after another, as from a key to a profile whose own key is its user. */
function originsOf(column: PgColumn, passed: string[] = []): string[] {
  const name = nameOf(column)
  const next = passed.includes(name) ? [] : columnsReferredBy(column)
  return next.length > 0 ? next.flatMap((each) => originsOf(each, [...passed, name])) : [name]
}

function nameOf({ table, name }: Column): string {
  return `${getTableUniqueName(table).replace(/^public\./, '')}.${name}`
}
