/** Work that a site's code started and never awaited. The response, write or job waits for it, and fails with it. */
export class Unawaited {
  readonly #pending = new Set<Promise<unknown>>()

  async finish(): Promise<void> {
    for (const work of this.#pending) await work
  }

  /** Gives `work` back in a form that notices when it is awaited. */
  watch<T>(work: Promise<T>): Promise<T> {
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
export async function runToEnd<Context extends object>(
  context: Context,
  run: (context: Context) => unknown,
): Promise<unknown> {
  const unawaited = new Unawaited()
  byContext.set(context, unawaited)
  const result = await run(context)
  await unawaited.finish()
  return result
}

export function unawaitedIn(context: object): Unawaited | undefined {
  return byContext.get(context)
}
