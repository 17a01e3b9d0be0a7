import postgres, { type ISql, type Sql, type TransactionSql } from 'postgres'
import type { Connection, Engine, Statement } from './connection.ts'
import { keepingOwnErrors, QueryError, StorageError, throwQueryError } from './errors.ts'
import { conversions } from './values.ts'

const OLDEST_SUPPORTED_VERSION = 15
const SEARCH_PATH_ADVICE = 'Run: alter role current_user set search_path = public'

/** Connects to the PostgreSQL server at `url`. */
export async function openServerEngine(url: string): Promise<Engine> {
  let pool = await connect(url, {})
  // A role named portico finds the schema of that name first, and with it the framework's tables
  // in place of a site's. The path is set only then, because poolers may refuse the parameter.
  if (await findsOwnSchemaFirst(pool)) {
    await pool.end()
    pool = await connect(url, { search_path: 'public' }, SEARCH_PATH_ADVICE)
    if (await findsOwnSchemaFirst(pool)) {
      await pool.end()
      throw new StorageError(`The search_path leads to the schema "portico". ${SEARCH_PATH_ADVICE}`)
    }
  }
  return {
    ...statementsOn(pool),
    transaction: (work) =>
      keepingOwnErrors(
        (body) => pool.begin(body),
        (handle: TransactionSql) => work(transactionOn(handle)),
      ),
    close: () => pool.end({ timeout: 5 }),
  }
}

async function connect(
  url: string,
  parameters: Record<string, string>,
  advice = 'Check DATABASE_URL and that the server is running.',
): Promise<Sql> {
  const pool = postgres(url, {
    connect_timeout: 5,
    // The driver's own grows to 20 seconds, during which requests would wait and not get their 503.
    backoff: 0.1,
    onnotice: () => {},
    // A pooler that needs this also loses the answers to queries that are sent back to back.
    ...(/[?&]prepare=false/.test(url) && { max_pipeline: 1 }),
    connection: {
      application_name: 'portico',
      TimeZone: 'UTC',
      DateStyle: 'ISO, MDY',
      ...parameters,
    },
    types: Object.fromEntries(
      conversions.flatMap(({ types, parse, serialize }) =>
        types.map((id) => [`type${id}`, { to: id, from: [id], parse, serialize }]),
      ),
    ),
  })
  const problem = await pool`select 1`.then(
    () => checkVersion(pool),
    (error: unknown) => `${QueryError.from(error).message}. ${advice}`,
  )
  if (!problem) return pool
  await pool.end({ timeout: 0 })
  const { host, port, database } = pool.options
  throw new StorageError(
    `Cannot connect to the database "${database}" at ${host}:${port}: ${problem}`,
  )
}

function checkVersion(pool: Sql): string | undefined {
  const version = Number.parseInt(String(pool.parameters.server_version), 10)
  if (version >= OLDEST_SUPPORTED_VERSION) return undefined
  return `it is PostgreSQL ${version}. Use ${OLDEST_SUPPORTED_VERSION} or later.`
}

async function findsOwnSchemaFirst(pool: Sql): Promise<boolean> {
  const [path] =
    await pool`select replace(current_setting('search_path'), '$user', current_user) as text`
  return /^"?portico"?(,|$)/.test(path?.text)
}

function transactionOn(handle: TransactionSql): Connection {
  return {
    ...statementsOn(handle),
    transaction: (work) =>
      keepingOwnErrors(
        (body) => handle.savepoint(body),
        (inner: TransactionSql) => work(transactionOn(inner)),
      ),
  }
}

function statementsOn(
  client: Pick<ISql<{ value: unknown }>, 'unsafe'>,
): Omit<Connection, 'transaction'> {
  return {
    async query<Row>({ sql, params, rowsAs, prepare }: Statement): Promise<Row[]> {
      // Never the simple protocol, which would run several statements where PGlite refuses them.
      const query = client.unsafe<Row[]>(sql, params, { prepare, simple: false })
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
