import type { Connection } from '../connection.ts'
import { StorageError } from '../errors.ts'
import { failure } from './failure.ts'
import { type Item, itemsOf, takeInventory } from './inventory.ts'
import type { Step } from './records.ts'
import { ask, askList, attempt, NOT_FOUND } from './session.ts'

// A migration's catalog rows were written by the transaction that wrote its line of the history.
const BY_MIGRATION = 'xmin::text in (select xmin::text from portico.migrations)'
const MADE_BY_MIGRATIONS = `
  select classid || ':' || objid from pg_depend where refclassid = 'pg_namespace'::regclass and ${BY_MIGRATION}
  union select tableoid || ':' || oid from pg_namespace where ${BY_MIGRATION}`

const COLUMN_COUNTS = `select c.tableoid || ':' || c.oid,
    (select count(*) from pg_attribute where attrelid = c.oid and not attisdropped)
  from pg_class c where relkind in ('r', 'p') and not relispartition`

/**
 * Drops what the backup replaces, and what the target's own migrations made. All else stays.
 * Returns the names of what is left, and of what went with the rest. It needs `FULL_NAMES`.
 */
export async function clearTarget(
  connection: Connection,
  steps: Step[],
): Promise<{ kept: Set<string>; warnings: string[] }> {
  const names = new Set(steps.map(({ name }) => name))
  const before = itemsOf(await takeInventory(connection))
  const hasHistory = before.some(({ name }) => name === 'table portico.migrations')
  const migrated = new Set(hasHistory ? await askList(connection, MADE_BY_MIGRATIONS) : [])
  const isReplaced = ({ id, name }: Item): boolean => names.has(name) || migrated.has(id)
  const isContainer = ({ type }: Item): boolean => type === 'schema' || type === 'extension'
  const countColumns = async (): Promise<Map<string, number>> =>
    new Map(await ask<[string, number]>(connection, COLUMN_COUNTS))

  const columnsBefore = await countColumns()
  const doomed = before.filter((item) => item.isOurs && isReplaced(item))
  // An index goes with its table, and so does the sequence of an identity.
  const isDropped = (item: Item): boolean => item.type !== 'index' && !isContainer(item)
  const tablesFirst = (item: Item): number => (item.type === 'table' ? 0 : 1)
  for (const { reference, name } of doomed
    .filter(isDropped)
    .sort((a, b) => tablesFirst(a) - tablesFirst(b))) {
    const error = await attempt(connection, `drop ${reference} cascade`)
    // It may have gone with another.
    if (error && !NOT_FOUND.test(error.code))
      failure(`Nothing was restored, because the target's ${name} cannot be replaced`)(error)
  }
  // These stay if anything else still uses them.
  for (const item of doomed.filter(isContainer).reverse()) {
    if (migrated.has(item.id) && !(item.type === 'schema' && names.has(item.name)))
      await attempt(connection, `drop ${item.reference}`)
  }

  const columnsAfter = await countColumns()
  const others = before.filter((item) => !isReplaced(item))
  const harmed = others.find(({ id }) => columnsBefore.get(id) !== columnsAfter.get(id))
  if (harmed) {
    throw new StorageError(
      `Nothing was restored, because the target's ${harmed.name} is not in the backup, and depends on something that the backup replaces. Drop it, or restore into an empty database.`,
    )
  }
  const kept = new Set(itemsOf(await takeInventory(connection)).map(({ name }) => name))
  const isAttached = ({ owner, type, needs }: Item): boolean =>
    (owner === null || type === 'index') &&
    ![...needs].some(({ type, name }) => type === 'table' && kept.has(name))
  const lost = others.filter((item) => !kept.has(item.name) && !isAttached(item))
  const list = lost.map(({ name }) => name).join('; ')
  const warnings = list ? [`The target's own ${list} went with what the backup replaced.`] : []
  return { kept, warnings }
}
