import type { Log } from './log.ts'

/** Work that a site's code started and never awaited. The response, write or job waits for it, and fails with it. */
export class Unawaited {
  readonly #pending = new Set<Promise<unknown>>()
  #isOver = false

  constructor(private readonly log: Log) {}

  /** Runs the site's code. None of the work that it has left is still going when this ends, however it ends. */
  async run(code: () => unknown): Promise<unknown> {
    try {
      const result = await code()
      for (const work of this.#pending) await work
      return result
    } finally {
      this.#isOver = true
      if (this.#pending.size > 0) await Promise.allSettled(this.#pending)
    }
  }

  /** Gives `work` back in a form that notices when it is awaited. */
  watch<T>(work: Promise<T>): Promise<T> {
    const isLate = this.#isOver
    // A turn later, since work that fails at once does so before an `await` can claim it.
    work.catch((error) => isLate && setImmediate(() => this.#logIfLeft(work, error)))
    this.#pending.add(work)
    const claim = (): Promise<T> => {
      this.#pending.delete(work)
      return work
    }
    return {
      // biome-ignore lint/suspicious/noThenProperty: it stands in for the promise
      then: (onValue, onError) => claim().then(onValue, onError),
      catch: (onError) => claim().catch(onError),
      finally: (onEnd) => claim().finally(onEnd),
      [Symbol.toStringTag]: 'Promise',
    }
  }

  /** An unhandled rejection would end a process that has Portico inside a server of its own. */
  #logIfLeft(work: Promise<unknown>, error: unknown): void {
    if (this.#pending.has(work)) logStray(this.log, error)
  }
}

export function logStray(log: Log, error: unknown): void {
  log.error({ error }, 'A promise that nothing awaited has failed')
}

const byContext = new WeakMap<object, Unawaited>()

/** Runs a hook or a job, and then waits for what it has started on its context and left. */
export function runToEnd<Context extends object>(
  log: Log,
  context: Context,
  run: (context: Context) => unknown,
): Promise<unknown> {
  const unawaited = new Unawaited(log)
  byContext.set(context, unawaited)
  return unawaited.run(() => run(context))
}

export function unawaitedIn(context: object): Unawaited | undefined {
  return byContext.get(context)
}
