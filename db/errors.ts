/** The database cannot be used as it is set up. The message names the cause and the fix. */
export class StorageError extends Error {
  override name = 'StorageError'
}

/** Faults that lie with the database's state and not with the statement, which may work later. */
const UNAVAILABLE = [
  // A lost connection, a refused logon, a database that is gone.
  /^(080|28|3D000)/,
  // No disk, memory or connections left; a time limit or a shutdown; a failing disk.
  /^(53|57|580)/,
  // Other transactions are in the way: a deadlock, a serialization failure, a lock that is held.
  /^(40001|40003|40P01|55P03)$/,
  // A standby or a server that is set read-only; a transaction that was ended for its length.
  /^(25006|25P03|25P04)$/,
  // The network, TLS and the driver.
  /^(E(?!RR_)[A-Z_]{2,}$|ERR_(SSL|TLS|SOCKET)|CONNECT|QUEUE_TIMEOUT|QUERY_TIMEOUT|CANCEL_UNANSWERED)/,
  /^(AUTH|SASL_|CHANNEL_BINDING)/,
]

/** A driver's error, in one shape on both engines and without the values that were bound. */
export class QueryError extends Error {
  override name = 'QueryError'

  constructor(
    message: string,
    /** An SQLSTATE such as `23505`, or a network code such as `ECONNREFUSED`. */
    readonly code: string,
    readonly constraint?: string,
    /** Whether the connection was refused or ended, under whatever code. */
    private readonly isRefusal = false,
  ) {
    super(message)
  }

  static from(error: unknown): QueryError {
    if (error instanceof QueryError) return error
    const code = textAt(error, 'code') ?? 'UNKNOWN'
    // For a closed connection, the driver has the reason as the cause.
    const cause = code.startsWith('CONNECTION_') && error instanceof Error ? error.cause : undefined
    const message = textAt(cause, 'message') || textAt(error, 'message') || code
    // Data errors (class 22) quote the offending value, which may be a secret.
    const safeMessage = code.startsWith('22') ? message.replace(/".*"/s, '"…"') : message
    const constraint = textAt(error, 'constraint_name') ?? textAt(error, 'constraint')
    // PostgreSQL names the routine behind each error. One without is a pooler's own.
    const severity = textAt(error, 'severity')
    const isRefusal =
      severity === 'FATAL' || severity === 'PANIC' || (!!severity && !textAt(error, 'routine'))
    return new QueryError(safeMessage, code, constraint, isRefusal)
  }

  /** Finds the driver's error, which Drizzle puts on `cause`. */
  static behind(error: unknown): QueryError | undefined {
    if (error instanceof QueryError) return error
    return error instanceof Error ? QueryError.behind(error.cause) : undefined
  }

  get meansUnavailable(): boolean {
    return this.isRefusal || UNAVAILABLE.some((codes) => codes.test(this.code))
  }
}

export function throwQueryError(error: unknown): never {
  throw QueryError.from(error)
}

/** Runs a driver's transaction: the work's own errors pass unchanged, the driver's are converted. */
export async function keepingOwnErrors<Handle, T>(
  begin: (body: (handle: Handle) => Promise<{ value: T }>) => Promise<{ value: T }>,
  work: (handle: Handle) => Promise<T>,
): Promise<T> {
  let ownError: unknown
  try {
    const { value } = await begin(async (handle) => {
      try {
        return { value: await work(handle) }
      } catch (error) {
        ownError = error
        throw error
      }
    })
    return value
  } catch (error) {
    throw error === ownError ? error : QueryError.from(error)
  }
}

function textAt(error: unknown, key: string): string | undefined {
  const value: unknown = error instanceof Object ? Reflect.get(error, key) : undefined
  return typeof value === 'string' ? value : undefined
}
