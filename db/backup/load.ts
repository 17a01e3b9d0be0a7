import type { Connection } from '../connection.ts'
import { build } from './build.ts'
import { clearTarget } from './clear.ts'
import { failure } from './failure.ts'
import { writePiece } from './large-objects.ts'
import { madeBy } from './migrated.ts'
import { checkRowsAreBack } from './own-rows.ts'
import { type Entry, HISTORY, type Schema, type Step } from './records.ts'
import { insertRows } from './rows.ts'
import {
  describeMove,
  findMovedExtensions,
  followTrigrams,
  warnOfHiddenTables,
} from './search-path.ts'
import {
  ask,
  askList,
  DEFAULT_SEARCH_PATH,
  EXACT_MONEY,
  EXACT_TEXT,
  FULL_NAMES,
  USUAL_SETTINGS,
} from './session.ts'

export interface Loaded {
  rows: number
  /** How the target differs from the source. */
  warnings: string[]
}

/** Other roles' schemas that this one may not make, or that the target has its own of. */
const BARRED_SCHEMAS = `select name from json_array_elements_text($1::json) name
  left join pg_namespace on quote_ident(nspname) = name
  where coalesce(pg_get_userbyid(nspowner) <> current_user, not has_database_privilege(current_database(), 'create'))`

/** Makes the backup's schema and fills it. `applied` has the texts of the target's migrations. Call it in a transaction. */
export async function load(
  connection: Connection,
  schema: Schema,
  entries: AsyncIterable<Entry>,
  applied: string[],
): Promise<Loaded> {
  const [home = ''] = await askList(connection, 'select unnest(current_schemas(false))::text')
  await connection.script(
    `${EXACT_TEXT}; ${EXACT_MONEY}; ${FULL_NAMES}; set local check_function_bodies = off`,
  )
  const barred = await askList(connection, BARRED_SCHEMAS, JSON.stringify(schema.otherSchemas))
  const isAllowed = (part: { schema?: string | null }): boolean =>
    !barred.includes(part.schema ?? '')
  const steps = [...schema.beforeRows, ...schema.afterRows].filter(isAllowed)
  const { kept, warnings, ownRows } = await clearTarget(connection, steps, madeBy(applied, home))
  if (schema.notCarried.length > 0)
    warnings.push(
      `The backup does not carry these, so make them again: ${schema.notCarried.join('; ')}.`,
    )
  for (const name of barred)
    warnings.push(`Left out schema ${name}, which is another role's and not for this one to make.`)
  // To make a schema takes a right that a role with a ready-made one may lack.
  const isWanted = (step: Step): boolean =>
    isAllowed(step) && !(step.name.startsWith('schema ') && kept.has(step.name))

  await connection.script(DEFAULT_SEARCH_PATH)
  const isContainer = ({ name }: Step): boolean => /^(schema|extension) /.test(name)
  await build(connection, steps.filter(isContainer).filter(isWanted), warnings)
  const moved = await findMovedExtensions(connection, steps)
  const moves = moved.map(describeMove)
  const buildRest = (all: Step[]): Promise<void> => {
    const rest = all.filter((step) => isWanted(step) && !isContainer(step))
    return build(
      connection,
      rest.map((step) => followTrigrams(step, moved)),
      warnings,
      moves,
    )
  }
  await buildRest(schema.beforeRows)
  const tables = new Map(schema.tables.filter(isAllowed).map((table) => [table.name, table]))
  let rows = 0
  for await (const entry of entries) {
    if ('table' in entry) {
      const table = tables.get(entry.table)
      if (!table) continue
      await insertRows(connection, { ...table, name: table.root }, entry.rows).catch(
        failure(`Nothing was restored, because the target refuses the rows of ${table.name}`),
      )
      if (table.name !== HISTORY) rows += entry.rows.length
    } else if ('sequence' in entry && isAllowed(entry)) {
      const statement = 'select setval($1::text::regclass, $2::bigint, $3::boolean)'
      await ask(connection, statement, entry.sequence, entry.value, entry.isCalled)
    } else if ('largeObject' in entry) {
      await writePiece(connection, entry)
    }
  }
  await buildRest(schema.afterRows)
  warnings.push(...moves, ...(await warnOfHiddenTables(connection, [...tables.values()])))
  await checkRowsAreBack(connection, ownRows)
  await connection.script(USUAL_SETTINGS)
  return { rows, warnings }
}
