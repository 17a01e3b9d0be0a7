import { AsyncLocalStorage } from 'node:async_hooks'
import type { Connection, Statement } from './connection.ts'
import { Deadline } from './deadline.ts'
import { QueryError } from './errors.ts'
import { Transaction } from './transaction.ts'

const DEADLOCK = '40P01'
/** How a prepared statement fails once a migration has changed the types that it was prepared with. */
const OUTDATED = ['0A000', '26000', '42804', '42883', '22003', '22P02', 'XX000']
const MAX_ATTEMPTS = 3

/** What the running code is inside of. */
interface Surroundings {
  transaction?: Transaction
  deadline?: Deadline
  /** Makes the work's queries and transactions wait for its share of the connections. */
  share?: Share
  /** Whether the transaction starts again if one of its statements is outdated. */
  isRepeatable?: boolean
}

/** Runs the work once a connection is its to use. */
export type Share = <T>(work: () => Promise<T>) => Promise<T>

interface Options {
  /** Whether an outermost transaction that does not end in time is rolled back. */
  isLimited?: boolean
  /** The transaction whose own handle was used. */
  handle?: Transaction
}

type Work<T> = (connection: Connection, transaction: Transaction) => Promise<T>

/**
 * Knows which transaction the running code is inside, so that every query joins it. A query on
 * the outer handle would otherwise hang PGlite for ever, and miss the transaction on a server.
 */
export class Transactions {
  readonly #surroundings = new AsyncLocalStorage<Surroundings>()

  constructor(
    private readonly engine: Connection,
    private readonly limitSeconds: number,
  ) {}

  query<Row>(statement: Statement, handle?: Transaction): Promise<Row[]> {
    const { isRepeatable } = this.#current
    return this.#place(handle, async (host) => {
      if (!host) return this.engine.query<Row>(statement)
      const rows = await host.connection
        .query<Row>({ isRepeatable, ...statement })
        .catch((error: unknown) => {
          host.noteFailure(error)
          throw error
        })
      host.noteSuccess(statement.sql)
      return rows
    })
  }

  /** Opens a transaction, or a savepoint inside the open one. */
  run<T>(work: Work<T>, { isLimited = false, handle }: Options = {}): Promise<T> {
    return this.#place(handle, (parent) => this.#begin(parent, work, isLimited && !parent))
  }

  /**
   * For work that is one transaction, and may start again: after a deadlock, which PostgreSQL has
   * settled for the other side, or on an outdated statement. Inside another transaction it cannot.
   */
  async repeating<T>(work: () => Promise<T>, attempt = 1): Promise<T> {
    const { transaction, deadline, share } = this.#current
    if (transaction) return work()
    const isFirst = attempt === 1
    try {
      return await this.#surroundings.run({ deadline, share, isRepeatable: isFirst }, work)
    } catch (error) {
      const { code = '' } = QueryError.behind(error) ?? {}
      const mayPass = code === DEADLOCK || (isFirst && OUTDATED.includes(code))
      if (!mayPass || attempt === MAX_ATTEMPTS) throw error
      return this.repeating(work, attempt + 1)
    }
  }

  /** Once the deadline has passed, the work's open transaction is rolled back and its queries are refused. */
  until<T>(deadline: Deadline, work: () => T): T {
    return this.#surroundings.run({ ...this.#current, deadline }, work)
  }

  /** However many queries the work starts at once, it holds no more connections than its share. */
  rationed<T>(share: Share, work: () => T): T {
    return this.#surroundings.run({ ...this.#current, share }, work)
  }

  /** Runs work outside of the open transaction and the deadline. */
  apart<T>(work: () => T): T {
    return this.#surroundings.run({}, work)
  }

  /** Calls back, on its own, once the open transaction has committed, or at once outside of one. */
  afterCommit(callback: () => void): void {
    this.#afterEnd((isCommitted) => isCommitted && callback())
  }

  /** Calls back, on its own, if the open transaction or one around it is rolled back. */
  afterRollback(callback: () => void): void {
    this.#afterEnd((isCommitted) => isCommitted || callback())
  }

  /** Before Node 24, every `AsyncLocalStorage` that was ever used slows each promise until this. */
  close(): void {
    this.#surroundings.disable()
  }

  get #current(): Surroundings {
    return this.#surroundings.getStore() ?? {}
  }

  #afterEnd(callback: (isCommitted: boolean) => void): void {
    const { transaction } = this.#current
    this.apart(() => (transaction ? void transaction.isCommitted().then(callback) : callback(true)))
  }

  /** Runs the work in the transaction that it belongs to, if there is one. */
  async #place<T>(
    handle: Transaction | undefined,
    work: (host?: Transaction) => Promise<T>,
  ): Promise<T> {
    const { transaction, deadline, share } = this.#current
    if (deadline?.hasPassed) throw tooLate(deadline)
    const alone = (): Promise<T> =>
      share?.(() => (deadline?.hasPassed ? Promise.reject(tooLate(deadline)) : work())) ?? work()
    const bySurroundings = (): Promise<T> => transaction?.join(work, alone) ?? alone()
    // An outer handle that is used inside a savepoint means that savepoint.
    const isElsewhere = handle && !transaction?.isWithin(handle)
    return isElsewhere ? handle.join(work, bySurroundings) : bySurroundings()
  }

  async #begin<T>(parent: Transaction | undefined, work: Work<T>, isLimited: boolean): Promise<T> {
    const { deadline, share, isRepeatable } = this.#current
    let begun: Transaction | undefined
    let release: (() => void) | undefined
    try {
      const value = await (parent?.connection ?? this.engine).transaction(async (connection) => {
        const transaction = new Transaction(connection, parent)
        begun = transaction
        // Awaited in there because a Drizzle query only starts when it is awaited.
        const inside = (): Promise<T> =>
          this.#surroundings.run(
            { transaction, deadline, share, isRepeatable },
            async () => await work(connection, transaction),
          )
        const deadlines = isLimited ? this.#limitsUnder(deadline) : []
        const result = await inTime(transaction, inside, deadlines)
        if (!parent) release = deadline?.holdForCommit()
        return result
      })
      begun?.noteOutcome(true)
      return value
    } catch (error) {
      // It is still open if the connection was lost under it.
      begun?.abandon(error)
      begun?.noteOutcome(false)
      throw error
    } finally {
      release?.()
    }
  }

  /** Work that has longer than a page, such as a job, has as long for a transaction. */
  #limitsUnder(deadline: Deadline | undefined): Deadline[] {
    if (!deadline) return [new Deadline(this.limitSeconds)]
    return [new Deadline(Math.max(deadline.seconds, this.limitSeconds), deadline.setting), deadline]
  }
}

async function inTime<T>(
  transaction: Transaction,
  work: () => Promise<T>,
  deadlines: Deadline[],
): Promise<T> {
  let timer: NodeJS.Timeout | undefined
  const findPassed = (): Deadline | undefined => deadlines.find(({ hasPassed }) => hasPassed)
  const watch = (): void => {
    const passed = findPassed()
    if (passed) transaction.cutShort(tooLate(passed))
    else timer = setTimeout(watch, Math.min(...deadlines.map(({ msLeft }) => msLeft)))
  }
  if (deadlines.length > 0) watch()
  const value = await transaction.run(work).finally(() => clearTimeout(timer))
  const passed = findPassed()
  if (passed) throw tooLate(passed)
  return value
}

function tooLate({ seconds, setting }: Deadline): QueryError {
  return new QueryError(
    `The work took over ${seconds} seconds (${setting}), so its open transaction was rolled back`,
    'QUERY_TIMEOUT',
  )
}
