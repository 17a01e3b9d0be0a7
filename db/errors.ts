/** The database cannot be used as it is set up. The message names the cause and the fix. */
export class StorageError extends Error {
  override name = 'StorageError'
}

// SQLSTATE classes for a lost connection, exhausted resources and a server shutting down.
const UNAVAILABLE_STATES = /^(080|53|57P)/
const UNAVAILABLE_CODES = /^(E[A-Z_]{4,}$|CONNECT|QUEUE_TIMEOUT|QUERY_TIMEOUT)/

/** A driver's error, in one shape on both engines and without the values that were bound. */
export class QueryError extends Error {
  override name = 'QueryError'

  constructor(
    message: string,
    /** An SQLSTATE such as `23505`, or a network code such as `ECONNREFUSED`. */
    readonly code: string,
    readonly constraint?: string,
  ) {
    super(message)
  }

  static from(error: unknown): QueryError {
    if (error instanceof QueryError) return error
    const code = textAt(error, 'code') ?? 'UNKNOWN'
    const message = textAt(error, 'message') || code
    // Data errors (class 22) quote the offending value, which may be a secret.
    const safeMessage = code.startsWith('22') ? message.replace(/".*"/s, '"…"') : message
    const constraint = textAt(error, 'constraint_name') ?? textAt(error, 'constraint')
    return new QueryError(safeMessage, code, constraint)
  }

  /** Finds the driver's error, which Drizzle puts on `cause`. */
  static behind(error: unknown): QueryError | undefined {
    if (error instanceof QueryError) return error
    return error instanceof Error ? QueryError.behind(error.cause) : undefined
  }

  get meansUnavailable(): boolean {
    return UNAVAILABLE_STATES.test(this.code) || UNAVAILABLE_CODES.test(this.code)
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
