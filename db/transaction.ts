import { setImmediate as nextTurn } from 'node:timers/promises'
import type { Connection } from './connection.ts'
import { QueryError } from './errors.ts'

/**
 * One transaction, or one savepoint within a `parent`. Its statements and savepoints share a
 * connection, so they take turns: otherwise one could run inside another and be rolled back with it.
 */
export class Transaction {
  /** Whether it was committed, or for a savepoint released. */
  readonly #isKept = later<boolean>()
  readonly #abandoned = later<never>()
  #state: 'open' | 'closing' | 'abandoned' = 'open'
  #lastTurn: Promise<unknown> = Promise.resolve()
  #turns = 0
  #child: Transaction | undefined
  #failure: unknown

  constructor(
    readonly connection: Connection,
    readonly parent: Transaction | undefined,
  ) {
    if (!parent) return
    parent.#child = this
    if (parent.#state === 'abandoned') this.abandon(rolledBack())
  }

  isWithin(other: Transaction): boolean {
    return this === other || (this.parent?.isWithin(other) ?? false)
  }

  /** Returns when the transaction may be committed, and throws when it must be rolled back. */
  async run<T>(work: () => Promise<T>): Promise<T> {
    try {
      if (this.#state === 'abandoned') throw rolledBack()
      return await Promise.race([this.#finish(work), this.#abandoned.promise])
    } catch (error) {
      this.abandon(error)
      await this.#lastTurn
      throw error
    }
  }

  /** Ends `run` with this error, whether or not its work ever returns. */
  abandon(error: unknown): void {
    if (this.#state !== 'open') return
    this.#state = 'abandoned'
    this.#abandoned.reject(error)
    this.#child?.abandon(rolledBack())
  }

  /** Abandons it without waiting for its statement, which would hold the connection for as long as it ran. */
  cutShort(error: unknown): void {
    this.abandon(error)
    this.connection.cancel?.()
    this.#child?.cutShort(error)
  }

  /** PostgreSQL commits nothing after a failed statement, even if the code has caught its error. */
  noteFailure(error: unknown): void {
    this.#failure ??= error
  }

  /** A site may manage a savepoint by itself. */
  noteSuccess(statement: string): void {
    if (this.#failure && /\brollback\s+(\w+\s+)?to\b/i.test(statement)) this.#failure = undefined
  }

  noteOutcome(isKept: boolean): void {
    this.#isKept.resolve(isKept)
  }

  async isCommitted(): Promise<boolean> {
    return (await this.#isKept.promise) && ((await this.parent?.isCommitted()) ?? true)
  }

  /** Work can outlive its transaction. After a commit it runs `alone`; after a rollback, not at all. */
  async join<T>(work: (host: Transaction) => Promise<T>, alone: () => Promise<T>): Promise<T> {
    if (this.#state === 'open') return this.#takeTurn(work)
    if (this.#state === 'abandoned' || !(await this.#isKept.promise)) throw rolledBack()
    return this.parent ? this.parent.join(work, alone) : alone()
  }

  #takeTurn<T>(work: (host: Transaction) => Promise<T>): Promise<T> {
    this.#turns++
    const turn = this.#lastTurn.then(() => {
      if (this.#state === 'abandoned') throw rolledBack()
      return work(this)
    })
    const pass = (): void => void this.#turns--
    this.#lastTurn = turn.then(pass, pass)
    return turn
  }

  async #finish<T>(work: () => Promise<T>): Promise<T> {
    const value = await work()
    // Queries that were not awaited are part of it too, and each may lead to a next one.
    do {
      await this.#lastTurn
      await nextTurn()
    } while (this.#turns > 0)
    if (this.#failure) throw this.#failure
    if (this.#state === 'open') this.#state = 'closing'
    return value
  }
}

function rolledBack(): QueryError {
  return new QueryError('The transaction was rolled back', '25P01')
}

/** Node 20 has no `Promise.withResolvers`. */
function later<T>(): PromiseWithResolvers<T> {
  let resolve: (value: T | PromiseLike<T>) => void = () => {}
  let reject: (error: unknown) => void = () => {}
  const promise = new Promise<T>((...settlers) => {
    ;[resolve, reject] = settlers
  })
  promise.catch(() => {})
  return { promise, resolve, reject }
}
