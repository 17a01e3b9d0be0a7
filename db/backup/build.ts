import type { Connection } from '../connection.ts'
import { type QueryError, StorageError } from '../errors.ts'
import type { Step } from './records.ts'
import { askList, attempt, NOT_FOUND } from './session.ts'

const NO_SUCH_SCHEMA = '3F000'
const ALREADY_THERE = /^(42P07|42710|42723)$/

const UNPINNED_FUNCTIONS = `select o.oid::regprocedure::text from pg_proc o join pg_language l on l.oid = prolang
  where o.oid >= 16384 and prokind = 'f' and lanname in ('sql', 'plpgsql') and pg_has_role(proowner, 'usage')
    and not exists (select from unnest(proconfig) setting where setting like 'search_path=%')
    and not exists (select from pg_depend where classid = o.tableoid and objid = o.oid and deptype = 'e')`

/** Runs the steps, and adds to `warnings` wherever the target ends up different. `moves` may explain what is not found. */
export async function build(
  connection: Connection,
  steps: Step[],
  warnings: string[],
  moves: string[] = [],
): Promise<void> {
  for (const { name, sql, fallback, isOptional } of steps) {
    const error = await run(connection, sql)
    if (!error) continue
    if (fallback && !(await run(connection, fallback.sql))) {
      warnings.push(`Restored ${name}, but ${fallback.difference}: ${error.message}.`)
    } else if (isOptional) {
      warnings.push(`Left out ${name}: ${error.message}.`)
    } else {
      const isMissing = NOT_FOUND.test(error.code) || error.code === NO_SUCH_SCHEMA
      const fix =
        isMissing && moves.length > 0
          ? moves.join(' ')
          : ALREADY_THERE.test(error.code)
            ? "Rename or drop the target's own, or restore into an empty database."
            : 'Give the target what that needs, or change it in the source and take another backup.'
      throw new StorageError(
        [
          `Nothing was restored, because the target refuses ${name}: ${error.message}. ${fix}`,
          ...warnings,
        ].join(' '),
        { cause: error },
      )
    }
  }
}

/**
 * From PostgreSQL 17 on, indexes and materialized views are built with no search path, which a
 * function from an older server may count on. So the functions are lent one for a second try.
 */
async function run(connection: Connection, sql: string): Promise<QueryError | undefined> {
  const error = await attempt(connection, sql)
  if (
    !error ||
    !NOT_FOUND.test(error.code) ||
    !/^(create (unique )?index|refresh|alter table)/i.test(sql)
  )
    return error
  const functions = await askList(connection, UNPINNED_FUNCTIONS)
  const alter = (change: string): string[] =>
    functions.map((name) => `alter function ${name} ${change}`)
  const lending = [...alter('set search_path from current'), sql, ...alter('reset search_path')]
  return (await attempt(connection, lending.join('; '))) && error
}
