import { AsyncLocalStorage } from 'node:async_hooks'
import type { Connection } from './connection.ts'

export interface OpenTransaction {
  connection: Connection
  parent: OpenTransaction | undefined
  isOpen: boolean
  afterCommit: (() => void)[]
  /** Savepoints share one connection, so they take turns. */
  lastChild: Promise<unknown>
}

/**
 * Knows which transaction the running code is inside, so that every query joins it. A query on
 * the outer handle would otherwise hang PGlite for ever, and miss the transaction on a server.
 */
export class Transactions {
  readonly #current = new AsyncLocalStorage<OpenTransaction>()

  constructor(private readonly engine: Connection) {}

  get connection(): Connection {
    return this.#innermost?.connection ?? this.engine
  }

  run<T>(work: (connection: Connection) => Promise<T>): Promise<T> {
    const parent = this.#innermost
    if (!parent) return this.#begin(undefined, work)
    const result = parent.lastChild.then(() => this.#begin(parent, work))
    parent.lastChild = result.catch(() => {})
    return result
  }

  /** Calls back once the open transaction has committed, or at once outside of one. */
  afterCommit(callback: () => void): void {
    const open = this.#innermost
    if (open) open.afterCommit.push(callback)
    else callback()
  }

  /** Work that was started inside a transaction can outlive it, as a timer does. */
  get #innermost(): OpenTransaction | undefined {
    let transaction = this.#current.getStore()
    while (transaction && !transaction.isOpen) transaction = transaction.parent
    return transaction
  }

  async #begin<T>(
    parent: OpenTransaction | undefined,
    work: (connection: Connection) => Promise<T>,
  ): Promise<T> {
    const afterCommit: (() => void)[] = []
    const value = await (parent?.connection ?? this.engine).transaction(async (connection) => {
      const open = { connection, parent, isOpen: true, afterCommit, lastChild: Promise.resolve() }
      try {
        // Awaited in here because a Drizzle query only starts when it is awaited.
        return await this.#current.run(open, async () => await work(connection))
      } finally {
        open.isOpen = false
      }
    })
    for (const callback of afterCommit) this.afterCommit(callback)
    return value
  }
}
