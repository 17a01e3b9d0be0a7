// The target may keep its extensions in other schemas than the source did, and look in others for tables.
import type { Connection } from '../connection.ts'
import type { Step, Table } from './records.ts'
import { ask, askList } from './session.ts'

export interface MovedExtension {
  name: string
  inBackup: string
  inTarget: string
}

const EXTENSIONS = `select quote_ident(extname), extnamespace::regnamespace::text from pg_extension`

export async function findMovedExtensions(
  connection: Connection,
  steps: Step[],
): Promise<MovedExtension[]> {
  return (await ask<[string, string]>(connection, EXTENSIONS)).flatMap(([name, inTarget]) => {
    const start = `create extension if not exists ${name} schema `
    const inBackup = steps.find(({ sql }) => sql.startsWith(start))?.sql.slice(start.length)
    return inBackup && inBackup !== inTarget ? { name, inBackup, inTarget } : []
  })
}

export function describeMove({ name, inBackup, inTarget }: MovedExtension): string {
  return `The target has the extension ${name} in the schema ${inTarget}, and the backup has it in ${inBackup}. For whatever looks for it there, run: alter extension ${name} set schema ${inBackup};`
}

/** Lets a trigram index, such as Portico's own for searching, use pg_trgm where it is. */
export function followTrigrams(step: Step, moved: MovedExtension[]): Step {
  const move = moved.find(({ name }) => name === 'pg_trgm')
  if (!move || !step.name.startsWith('index ')) return step
  let { sql } = step
  for (const name of ['gin_trgm_ops', 'gist_trgm_ops'])
    sql = sql.replaceAll(` ${move.inBackup}.${name}`, () => ` ${move.inTarget}.${name}`)
  return { ...step, sql }
}

/** Warns of tables that their bare names led to in the source, and do not here. It needs `DEFAULT_SEARCH_PATH`. */
export async function warnOfHiddenTables(
  connection: Connection,
  tables: Table[],
): Promise<string[]> {
  const visible = tables.filter(({ isVisible }) => isVisible)
  const names = await askList(
    connection,
    'select name from json_array_elements_text($1::json) name where not pg_table_is_visible(name::regclass)',
    JSON.stringify(visible.map(({ name }) => name)),
  )
  if (names.length === 0) return []
  const path = [...new Set(visible.map(({ schema }) => schema))].join(',')
  const [home = 'public'] = await askList(connection, 'select unnest(current_schemas(false))::text')
  return [
    `The site will not find ${names.join(', ')}, because the target's search path differs from the source's. Put options=${encodeURIComponent(`-csearch_path=${path.replaceAll(' ', '\\ ')}`)} in DATABASE_URL, or move each with: alter table NAME set schema ${home}`,
  ]
}
