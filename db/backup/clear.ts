import type { Connection } from '../connection.ts'
import { StorageError } from '../errors.ts'
import { failure } from './failure.ts'
import { type Item, itemsOf, oidsOf, takeInventory } from './inventory.ts'
import { noteRows, type OwnRows, refuseRows } from './own-rows.ts'
import { HISTORY, type Step } from './records.ts'
import { ask, attempt, NOT_FOUND } from './session.ts'

const COLUMN_COUNTS = `select c.tableoid || ':' || c.oid,
    (select count(*) from pg_attribute where attrelid = c.oid and not attisdropped)
  from pg_class c where relkind in ('r', 'p') and not relispartition`

/**
 * Drops what the backup replaces, and what the target's own migrations made. All else stays.
 * Returns the names of what is left, of what went with the rest, and the rows that the backup
 * must bring back. It needs `FULL_NAMES`.
 */
export async function clearTarget(
  connection: Connection,
  steps: Step[],
  isMigrated: (item: Item) => boolean,
): Promise<{ kept: Set<string>; warnings: string[]; ownRows: OwnRows[] }> {
  const names = new Set(steps.map(({ name }) => name))
  const before = itemsOf(await takeInventory(connection))
  const hasHistory = before.some(({ name }) => name === `table ${HISTORY}`)
  const isReplaced = (item: Item): boolean => names.has(item.name) || isMigrated(item)
  const isContainer = ({ type }: Item): boolean => type === 'schema' || type === 'extension'
  const countColumns = async (): Promise<Map<string, number>> =>
    new Map(await ask<[string, number]>(connection, COLUMN_COUNTS))

  const columnsBefore = await countColumns()
  const doomed = before.filter((item) => item.isOurs && isReplaced(item))
  // With no accounts, Portico's own tables hold only its starting state.
  const isPorticos = (item: Item): boolean =>
    item.name === `table ${HISTORY}` || (item.schema === 'portico' && isMigrated(item))
  const tables = doomed.filter((item) => item.type === 'table' && !isPorticos(item))
  const migrated = tables.filter(isMigrated).map(({ name }) => name)
  const ownRows = await noteRows(connection, oidsOf(tables.map(({ id }) => id)), migrated)
  refuseRows(
    ownRows.map(({ table }) => table).filter((name) => !hasHistory || !names.has(`table ${name}`)),
  )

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
  // A schema stays if anything is still in it.
  for (const { type, name, reference } of doomed)
    if (type === 'schema' && !names.has(name)) await attempt(connection, `drop ${reference}`)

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
  const lost = others.filter(
    // An empty partition and the sequence of a column go with their table.
    (item) => !kept.has(item.name) && !isAttached(item) && !/^(table|sequence)$/.test(item.type),
  )
  const list = lost.map(({ name }) => name).join('; ')
  const warnings = list ? [`The target's own ${list} went with what the backup replaced.`] : []
  return { kept, warnings, ownRows }
}
