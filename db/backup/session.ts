import type { Connection } from '../connection.ts'
import { QueryError } from '../errors.ts'

/** Both engines then write and read each value alike, and exactly, however long it takes. */
export const EXACT_TEXT = `
  set local time zone 'UTC'; set local datestyle = 'ISO, MDY'; set local intervalstyle = postgres;
  set local extra_float_digits = 3; set local bytea_output = hex; set local xmloption = content;
  set local array_nulls = on; set local standard_conforming_strings = on;
  set local quote_all_identifiers = off; set local row_security = off; set local jit = off;
  select set_config(name, '0', true) from pg_settings where name in
    ('statement_timeout', 'lock_timeout', 'transaction_timeout', 'idle_in_transaction_session_timeout')`

/** Money's text follows the server's locale. Format 1 left it so. */
export const EXACT_MONEY = `set local lc_monetary = 'C'`

/** PostgreSQL then writes every name with its schema. */
export const FULL_NAMES = `set local search_path = ''`

/** For the site's functions, which may name a table without its schema. */
export const DEFAULT_SEARCH_PATH = 'set local search_path to default'

export const USUAL_SETTINGS = `reset all; set time zone 'UTC'`

/** SQLSTATEs for a table, a type or a function that is not there. */
export const NOT_FOUND = /^(42P01|42704|42883)$/

export function ask<Row extends unknown[] = unknown[]>(
  connection: Connection,
  sql: string,
  ...params: unknown[]
): Promise<Row[]> {
  return connection.query<Row>({ sql, params, rowsAs: 'arrays', prepare: false })
}

/** The first column of each row. */
export async function askList(
  connection: Connection,
  sql: string,
  ...params: unknown[]
): Promise<string[]> {
  return (await ask<[string]>(connection, sql, ...params)).map(([value]) => value)
}

/** Runs statements that may be refused. A refusal is undone and returned, and the transaction goes on. */
export async function attempt(
  connection: Connection,
  sql: string,
): Promise<QueryError | undefined> {
  // The server's driver never releases its own savepoints, and thousands would exhaust the locks.
  await connection.script('savepoint attempt')
  const refusal = await connection
    .transaction((inner) => inner.script(sql))
    .then(() => undefined, QueryError.from)
  if (refusal?.meansUnavailable) throw refusal
  await connection.script('release attempt')
  return refusal
}
