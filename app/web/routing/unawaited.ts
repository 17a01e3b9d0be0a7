/** Work that an action or a hook started and never awaited. The response or the write waits for it, and fails with it. */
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
