import { AsyncLocalStorage } from 'node:async_hooks'
import type { Connection } from './connection.ts'
import { QueryError } from './errors.ts'

interface Transaction {
  connection: Connection
  parent: Transaction | undefined
  state: 'open' | 'done' | 'undone'
  afterCommit: (() => void)[]
  /** Savepoints share one connection, so they take turns. */
  lastChild: Promise<unknown>
}

/** How long after the last transaction its stragglers are still recognised. */
const STRAGGLER_MS = 1000

/**
 * Knows which transaction the running code is inside, so that every query joins it. A query on
 * the outer handle would otherwise hang PGlite for ever, and miss the transaction on a server.
 */
export class Transactions {
  readonly #current = new AsyncLocalStorage<Transaction>()
  #running = 0
  #rest: NodeJS.Timeout | undefined

  constructor(
    private readonly engine: Connection,
    private readonly limitSeconds: number,
  ) {}

  get connection(): Connection {
    return this.#innermost?.connection ?? this.engine
  }

  /** With `isLimited`, an outermost transaction that does not end in time is rolled back. */
  run<T>(work: (connection: Connection) => Promise<T>, { isLimited = false } = {}): Promise<T> {
    const parent = this.#innermost
    if (!parent) return this.#begin(undefined, work, isLimited)
    const result = parent.lastChild.then(() => this.#begin(parent, work, false))
    parent.lastChild = result.catch(() => {})
    return result
  }

  /** Calls back once the open transaction has committed, or at once outside of one. */
  afterCommit(callback: () => void): void {
    const open = this.#innermost
    if (open) open.afterCommit.push(callback)
    else callback()
  }

  /** Work can outlive its transaction. After a commit it runs on its own; after a rollback, not at all. */
  get #innermost(): Transaction | undefined {
    let open: Transaction | undefined
    for (let each = this.#current.getStore(); each; each = each.parent) {
      if (each.state === 'undone') throw new QueryError('The transaction was rolled back', '25P01')
      if (each.state === 'open') open ??= each
    }
    return open
  }

  async #begin<T>(
    parent: Transaction | undefined,
    work: (connection: Connection) => Promise<T>,
    isLimited: boolean,
  ): Promise<T> {
    const afterCommit: (() => void)[] = []
    const value = await (parent?.connection ?? this.engine).transaction(async (connection) => {
      const transaction: Transaction = {
        connection,
        parent,
        state: 'open',
        afterCommit,
        lastChild: Promise.resolve(),
      }
      const deadlineMs = performance.now() + this.limitSeconds * 1000
      // Awaited in here because a Drizzle query only starts when it is awaited.
      const working = this.#track(transaction, async () => await work(connection))
      try {
        const result = await (isLimited ? this.#inTime(working, deadlineMs) : working)
        transaction.state = 'done'
        return result
      } catch (error) {
        transaction.state = 'undone'
        throw error
      }
    })
    for (const callback of afterCommit) this.afterCommit(callback)
    return value
  }

  /** Before Node 24, following async context slows every promise, so it rests while unused. */
  #track<T>(transaction: Transaction, work: () => Promise<T>): Promise<T> {
    clearTimeout(this.#rest)
    this.#running++
    return this.#current.run(transaction, work).finally(() => {
      if (--this.#running === 0)
        this.#rest = setTimeout(() => this.#current.disable(), STRAGGLER_MS).unref()
    })
  }

  #inTime<T>(working: Promise<T>, deadlineMs: number): Promise<T> {
    const tooLate = (): QueryError =>
      new QueryError(
        `The transaction took over ${this.limitSeconds} seconds, and was rolled back`,
        'QUERY_TIMEOUT',
      )
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => reject(tooLate()), deadlineMs - performance.now())
      // The embedded database blocks the event loop, so one slow statement would outrun the timer.
      const finish = (value: T): void =>
        performance.now() > deadlineMs ? reject(tooLate()) : resolve(value)
      working.then(finish, reject).finally(() => clearTimeout(timer))
    })
  }
}
