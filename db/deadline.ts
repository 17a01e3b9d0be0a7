/** The moment after which some work may no longer use the database. */
export class Deadline {
  #atMs = 0

  constructor(readonly seconds: number) {
    this.restart()
  }

  /** Read from the clock, because the embedded database blocks the event loop, and so every timer. */
  get msLeft(): number {
    return this.#atMs - performance.now()
  }

  get hasPassed(): boolean {
    return this.msLeft <= 0
  }

  restart(): void {
    this.#atMs = performance.now() + this.seconds * 1000
  }

  expire(): void {
    this.#atMs = 0
  }

  lift(): void {
    this.#atMs = Number.POSITIVE_INFINITY
  }
}
