import { allNeedsOf, type Item } from './inventory.ts'
import type { Scope } from './scope.ts'

/** Whether a restore should go on without an item that the target refuses. It never loses rows. */
export function isDispensable(
  item: Item,
  { otherSchemas, closedSchemas, siteOwner }: Scope,
  carried: ReadonlyMap<Item, unknown>,
): boolean {
  if (item.type === 'table' || item.type === 'sequence') return false
  const needs = [...allNeedsOf(item)]
  const isSearchIndex =
    item.type === 'index' &&
    item.schema === 'portico' &&
    needs.some(({ name }) => name === 'extension pg_trgm')
  // A database host adds its own objects to every database, so the target will have them too.
  const isProviders =
    [...otherSchemas, ...closedSchemas].includes(item.schema ?? '') ||
    (['function', 'procedure', 'view'].includes(item.type) && item.owner !== siteOwner)
  return isSearchIndex || isProviders || needs.some((needed) => !carried.has(needed))
}
