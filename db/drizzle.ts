import { DrizzleQueryError, NoopLogger, type Query, type TablesRelationalConfig } from 'drizzle-orm'
import { NoopCache } from 'drizzle-orm/cache/core'
import {
  PgDatabase,
  PgDialect,
  PgSession,
  PgTransaction,
  type PgTransactionConfig,
  type PreparedQueryConfig,
  type SelectedFieldsOrdered,
} from 'drizzle-orm/pg-core'
import { type PgRemoteQueryResultHKT, PreparedQuery } from 'drizzle-orm/pg-proxy'
import type { Connection } from './connection.ts'
import { QueryError } from './errors.ts'
import type { Transactions } from './transactions.ts'

/**
 * Drizzle, with the same results on PGlite and on a PostgreSQL server.
 *
 * @example
 * const countNotes = (db: Database) => db.$count(notes)
 */
export type Database = PgDatabase<PgRemoteQueryResultHKT>

const MOST_PARAMETERS = 65_533

/** One Drizzle driver for both engines: Drizzle's own two differ in what they return. */
export function createDrizzle(transactions: Transactions): Database {
  const dialect = new PgDialect()
  const session = new Session(dialect, transactions, () => transactions.connection)
  return new PgDatabase(dialect, session, undefined)
}

class Session extends PgSession<
  PgRemoteQueryResultHKT,
  Record<string, never>,
  TablesRelationalConfig
> {
  constructor(
    dialect: PgDialect,
    private readonly transactions: Transactions,
    private readonly connection: () => Connection,
  ) {
    super(dialect)
  }

  prepareQuery<T extends PreparedQueryConfig>(
    query: Query,
    fields: SelectedFieldsOrdered | undefined,
    name: string | undefined,
    isArrayMode: boolean,
    mapResult?: (rows: unknown[][]) => T['execute'],
  ): PreparedQuery<T> {
    const run = async (
      sql: string,
      params: unknown[],
      method: string,
    ): Promise<{ rows: unknown[] }> => {
      if (params.includes(undefined)) {
        throw new QueryError(
          'A query parameter is undefined. Pass null for none',
          'UNDEFINED_VALUE',
        )
      }
      if (params.length > MOST_PARAMETERS) {
        throw new QueryError(
          `A query takes at most ${MOST_PARAMETERS} values. Send them in batches`,
          'MAX_PARAMETERS_EXCEEDED',
        )
      }
      const rowsAs = method === 'all' ? 'arrays' : 'objects'
      return {
        rows: await this.connection().query({ sql, params, rowsAs, prepare: Boolean(name) }),
      }
    }
    return new DiscreetQuery<T>(
      run,
      query.sql,
      query.params,
      undefined,
      new NoopLogger(),
      new NoopCache(),
      undefined,
      undefined,
      fields,
      isArrayMode,
      mapResult,
    )
  }

  transaction<T>(work: (tx: Transaction) => Promise<T>, config?: PgTransactionConfig): Promise<T> {
    return this.transactions
      .run(
        async (connection) => {
          const session = new Session(this.dialect, this.transactions, () => connection)
          const tx = new Transaction(this.dialect, session, undefined)
          if (config) await tx.setTransaction(config)
          return work(tx)
        },
        { isLimited: true },
      )
      .catch((error: unknown) => {
        // A failed commit has the shape of any other failed statement.
        throw error instanceof QueryError ? new DrizzleQueryError('commit', [], error) : error
      })
  }
}

class Transaction extends PgTransaction<PgRemoteQueryResultHKT> {
  transaction<T>(work: (tx: Transaction) => Promise<T>): Promise<T> {
    return this._.session.transaction(work)
  }
}

/** Drizzle's errors list the bound values, hashes and tokens among them. These do not. */
class DiscreetQuery<T extends PreparedQueryConfig> extends PreparedQuery<T> {
  override async execute(placeholders?: Record<string, unknown>): Promise<T['execute']> {
    try {
      return await super.execute(placeholders)
    } catch (error) {
      if (!(error instanceof DrizzleQueryError)) throw error
      throw new DrizzleQueryError(error.query, [], error.cause)
    }
  }
}
