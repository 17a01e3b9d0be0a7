const GRACE_MS = 1000

/** The moment after which some work may no longer use the database. */
export class Deadline {
  #atMs = 0
  #commits = 0
  #hadGrace = false

  /** `setting` is what a site changes to get more time. */
  constructor(
    readonly seconds: number,
    readonly setting = 'limits.actionSeconds',
  ) {
    this.restart()
  }

  /** Read from the clock, because the embedded database blocks the event loop, and so every timer. */
  get msLeft(): number {
    const left = this.#atMs - performance.now()
    return this.#commits > 0 ? Math.max(left, GRACE_MS) : left
  }

  get hasPassed(): boolean {
    return this.msLeft <= 0
  }

  restart(): void {
    this.#atMs = performance.now() + this.seconds * 1000
  }

  /** A commit cannot be called back. So it is waited for, and the work then has a moment to report it. */
  holdForCommit(): () => void {
    this.#commits++
    return () => {
      this.#commits--
      if (this.#hadGrace || this.#atMs - performance.now() > 0) return
      this.#hadGrace = true
      this.#atMs = performance.now() + GRACE_MS
    }
  }

  /** Ends the work's use of the database before its time. */
  cutShort(): void {
    this.#atMs = 0
  }

  lift(): void {
    this.#atMs = Number.POSITIVE_INFINITY
  }
}
