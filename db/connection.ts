/** One parameterised statement. */
export interface Statement {
  sql: string
  params: unknown[]
  rowsAs: 'arrays' | 'objects'
  /** Whether the server should keep its plan. */
  prepare: boolean
  /** Whether its transaction starts again if a migration has outdated it. Only then is it prepared unasked. */
  isRepeatable?: boolean
}

/** What each engine offers, in the same terms. A failed call rejects with a `QueryError`. */
export interface Connection {
  query<Row = unknown>(statement: Statement): Promise<Row[]>
  /** Runs several statements that take no parameters. */
  script(sql: string): Promise<void>
  /** Asks a server to end the statement that is running, if one is. */
  cancel?(): void
  /** Opens a transaction, or a savepoint when this connection is one already. */
  transaction<T>(work: (inner: Connection) => Promise<T>): Promise<T>
}

export interface Engine extends Connection {
  /** How many connections it opens at most, if it has a pool of them. */
  poolSize?: number
  /** Calls back for each `pg_notify` on a channel. It is only a hint: some are lost, or all, behind a pooler. */
  listen?(channel: string, onNotice: () => void): void
  close(): Promise<void>
}

/** The channel on which every process hears that a migration has been applied. */
export const MIGRATED = 'portico_migrated'
