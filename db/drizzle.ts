import {
  createTableRelationsHelpers,
  DrizzleQueryError,
  type ExtractTablesWithRelations,
  extractTablesRelationalConfig,
  NoopLogger,
  type Query,
  type RelationalSchemaConfig,
} from 'drizzle-orm'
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
import { checkStatement } from './check-statement.ts'
import { QueryError } from './errors.ts'
import { publicUsers } from './schema.ts'
import type { Site } from './site.ts'
import type { Transaction } from './transaction.ts'
import type { Transactions } from './transactions.ts'

type Schema = Site extends { schema: infer Own extends Record<string, unknown> }
  ? Own & Omit<{ users: typeof publicUsers }, keyof Own>
  : Record<string, never>

type Tables = ExtractTablesWithRelations<Schema>

/**
 * Drizzle, with the same results on PGlite and on a PostgreSQL server.
 *
 * @example
 * const countNotes = (db: Database) => db.$count(notes)
 */
export type Database = PgDatabase<PgRemoteQueryResultHKT, Schema>

/**
 * One Drizzle driver for both engines: Drizzle's own two differ in what they return.
 * `exported` has the site's tables and relations, for `db.query`.
 */
export function createDrizzle(transactions: Transactions, exported: object = {}): Database {
  const fullSchema = { users: publicUsers, ...exported }
  const { tables, tableNamesMap } = extractTablesRelationalConfig<Tables>(
    fullSchema,
    createTableRelationsHelpers,
  )
  const schema = { fullSchema, schema: tables, tableNamesMap }
  const dialect = new PgDialect()
  return new PgDatabase(dialect, new Session(dialect, schema, transactions), schema)
}

class Session extends PgSession<PgRemoteQueryResultHKT, Schema, Tables> {
  constructor(
    dialect: PgDialect,
    private readonly schema: RelationalSchemaConfig<Tables>,
    private readonly transactions: Transactions,
    private readonly handle?: Transaction,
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
      checkStatement(sql, params)
      const rowsAs = method === 'all' ? 'arrays' : 'objects'
      const prepare = Boolean(name)
      return { rows: await this.transactions.query({ sql, params, rowsAs, prepare }, this.handle) }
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

  transaction<T>(work: (tx: Handle) => Promise<T>, config?: PgTransactionConfig): Promise<T> {
    const { dialect, schema, transactions, handle } = this
    return transactions
      .run(
        async (_connection, transaction) => {
          const session = new Session(dialect, schema, transactions, transaction)
          const tx = new Handle(dialect, session, schema)
          if (Object.values(config ?? {}).length > 0) await tx.setTransaction({ ...config })
          return work(tx)
        },
        { isLimited: true, handle },
      )
      .catch((error: unknown) => {
        // A failed commit has the shape of any other failed statement.
        throw error instanceof QueryError ? new DrizzleQueryError('commit', [], error) : error
      })
  }
}

class Handle extends PgTransaction<PgRemoteQueryResultHKT, Schema, Tables> {
  transaction<T>(work: (tx: Handle) => Promise<T>): Promise<T> {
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
