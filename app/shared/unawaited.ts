/** Work that a site's code started and never awaited. The response, write or job waits for it, and fails with it. */
export class Unawaited {
  readonly #pending = new Set<Promise<unknown>>()
  #isOver = false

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
    // Nothing will wait for it now, so its failure must not be hidden from the log.
    if (this.#isOver) return work
    work.catch(() => {})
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
}

const byContext = new WeakMap<object, Unawaited>()

/** Runs a hook or a job, and then waits for what it has started on its context and left. */
export function runToEnd<Context extends object>(
  context: Context,
  run: (context: Context) => unknown,
): Promise<unknown> {
  const unawaited = new Unawaited()
  byContext.set(context, unawaited)
  return unawaited.run(() => run(context))
}

export function unawaitedIn(context: object): Unawaited | undefined {
  return byContext.get(context)
}
