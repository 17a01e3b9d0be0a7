/** Runs a task now and then, never twice at once. */
export class BackgroundJob {
  readonly #stopped = new AbortController()
  #timer: NodeJS.Timeout | undefined
  #last: Promise<void> = Promise.resolve()
  #isWaiting = false

  constructor(
    private readonly task: (stopped: AbortSignal) => Promise<void>,
    private readonly onError: (error: unknown) => void,
  ) {}

  repeatEvery(seconds: number): void {
    this.#timer = setInterval(() => this.run(), seconds * 1000).unref()
  }

  /** Resolves after a run that began no earlier than this call. Never rejects. */
  run(): Promise<void> {
    if (this.#isWaiting) return this.#last
    this.#isWaiting = true
    this.#last = this.#last.then(async () => {
      this.#isWaiting = false
      if (!this.#stopped.signal.aborted) await this.task(this.#stopped.signal).catch(this.onError)
    })
    return this.#last
  }

  async stop(): Promise<void> {
    clearInterval(this.#timer)
    this.#stopped.abort()
    await this.#last
  }
}
