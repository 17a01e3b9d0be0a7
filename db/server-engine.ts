import type { ISql, TransactionSql } from 'postgres'
import { type Connection, type Engine, MIGRATED, type Statement } from './connection.ts'
import { keepingOwnErrors, QueryError, StorageError, throwQueryError } from './errors.ts'
import { Listener } from './server/listener.ts'
import { readParameters } from './server/parameters.ts'
import type { Pool } from './server/pool.ts'
import { Servers } from './server/servers.ts'

/** A silent connection is closed after two to three times this. */
const WATCH_MS = 5000
/** A connection keeps the 1,000 statements that it used last. A long `in` list or a bulk insert is not worth a place. */
const MOST_PARAMETERS = 64
const LONGEST_PREPARED = 10_000
const READ_ONLY = '25006'

/** The text under which a statement is to be prepared, if it is. */
type Preparing = (statement: Statement, isInTransaction: boolean) => string | undefined

/** Connects to the PostgreSQL server at `url`, which means what it does to `psql`. */
export async function openServerEngine(url: string, watchMs = WATCH_MS): Promise<Engine> {
  const servers = new Servers(readParameters(url), watchMs)
  let poolSize: number
  try {
    poolSize = (await servers.pool()).sql.options.max
  } catch (error) {
    throw error instanceof QueryError ? new StorageError(error.message) : error
  }
  // A prepared statement keeps the types of its values, and would go on rounding them to a column's old type.
  // The driver knows it by its text, so a new comment in that has it prepared afresh.
  let edition = 0
  const listeners = [new Listener(MIGRATED, () => edition++)]
  const use = async <T>(work: (connection: Connection) => Promise<T>): Promise<T> => {
    const pool = await servers.pool()
    for (const listener of listeners) listener.follow(pool)
    const preparing: Preparing = (statement, isInTransaction) =>
      statement.prepare || (pool.plansAfresh && isFitToPrepare(statement, isInTransaction))
        ? `${statement.sql}\n/* ${edition} */`
        : undefined
    try {
      return await work(connectionOn(pool, preparing))
    } catch (error) {
      if (QueryError.behind(error)?.code === READ_ONLY) servers.leave(pool)
      throw error
    }
  }
  return {
    poolSize,
    query: (statement) => use((connection) => connection.query(statement)),
    script: (sql) => use((connection) => connection.script(sql)),
    transaction: (work) => use((connection) => connection.transaction(work)),
    listen: (channel, onNotice) => void listeners.push(new Listener(channel, onNotice)),
    close: () => servers.close(),
  }
}

/** Only outside a transaction can the driver try again when a migration has outdated a statement. */
function isFitToPrepare(
  { sql, params, isRepeatable }: Statement,
  isInTransaction: boolean,
): boolean {
  const isSmall = params.length <= MOST_PARAMETERS && sql.length <= LONGEST_PREPARED
  return isSmall && (isRepeatable || !isInTransaction)
}

function connectionOn({ sql }: Pool, preparing: Preparing): Connection {
  return {
    ...statementsOn(sql, (statement) => preparing(statement, false)),
    transaction: (work) =>
      keepingOwnErrors(
        (body) => sql.begin(body),
        (handle: TransactionSql) => work(transactionOn(handle, preparing)),
      ),
  }
}

function transactionOn(handle: TransactionSql, preparing: Preparing): Connection {
  return {
    ...statementsOn(handle, (statement) => preparing(statement, true)),
    transaction: (work) =>
      keepingOwnErrors(
        (body) => handle.savepoint(body),
        (inner: TransactionSql) => work(transactionOn(inner, preparing)),
      ),
  }
}

function statementsOn(
  client: Pick<ISql<{ value: unknown }>, 'unsafe'>,
  preparedTextOf: (statement: Statement) => string | undefined,
): Omit<Connection, 'transaction'> {
  let latest: { cancel(): Promise<void> } | undefined
  return {
    // If the server does not answer, the driver closes the connection.
    cancel: () => void latest?.cancel().catch(() => {}),
    async query<Row>(statement: Statement): Promise<Row[]> {
      const { sql, params, rowsAs } = statement
      const prepared = preparedTextOf(statement)
      // Never the simple protocol, which would run several statements where PGlite refuses them.
      const query = client.unsafe<Row[]>(prepared ?? sql, params, {
        prepare: prepared !== undefined,
        simple: false,
      })
      latest = query
      try {
        // This changes the query in place.
        if (rowsAs === 'arrays') query.values()
        return [...(await query)]
      } catch (error) {
        throwQueryError(error)
      }
    },
    async script(sql: string): Promise<void> {
      await client.unsafe(sql).catch(throwQueryError)
    },
  }
}
