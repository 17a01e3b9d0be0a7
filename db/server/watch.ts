import { QueryError } from '../errors.ts'
import { inquire } from './probe.ts'
import type { Line } from './tracked-connection.ts'
import type { Pool } from './pool.ts'

const UNREACHABLE = /^(E[A-Z_]+$|CONNECT_TIMEOUT)/

/**
 * Closes the connections of a pool that have gone silent, as in a failover. No time limit can tell
 * them from a long statement, so the server is asked, twice, whether it is working on them.
 */
export class Watch {
  /** Those that the last look found silent, and when it began. */
  #suspects = new Set<Line>()
  #suspectedAt = 0

  /** `moveOn` says whether another server has taken over from this one, which cannot be reached. */
  constructor(
    private readonly pool: Pool,
    private readonly everyMs: number,
    private readonly moveOn: () => Promise<boolean>,
  ) {
    this.#lookLater()
  }

  #lookLater(): void {
    const again = (): unknown => this.pool.hasEnded || this.#lookLater()
    setTimeout(() => this.#look().then(again, again), this.everyMs).unref()
  }

  async #look(): Promise<void> {
    const { pool, everyMs } = this
    const now = performance.now()
    const [earlier, earlierAt] = [this.#suspects, this.#suspectedAt]
    this.#suspects = new Set()
    this.#suspectedAt = now
    const waitingAt = (time: number): Line[] =>
      [...pool.lines].filter((line) => line.statement !== undefined && line.wasQuiet(everyMs, time))
    const lost = (): Line[] =>
      waitingAt(earlierAt).filter((line) => earlier.has(line) && this.#suspects.has(line))
    if (waitingAt(now).length === 0) return
    try {
      await inquire(pool, async (server) => {
        const idle = waitingAt(now).filter((line) => !server.isWorkingFor(line, everyMs / 2))
        this.#suspects = new Set(idle)
        await server.endSessionsOf(this.#close(lost()))
      })
    } catch (error) {
      // A server that only refuses, being full for example, may well be working on them.
      if (!UNREACHABLE.test(QueryError.from(error).code)) return
      this.#suspects = new Set(waitingAt(now))
      if (lost().length > 0 && (await this.moveOn())) this.#close(lost())
    }
  }

  /** The unused ones go too, or each would cost another request the same wait. */
  #close(lost: Line[]): Line[] {
    if (lost.length === 0) return []
    const unused = [...this.pool.lines].filter(
      (line) => line.isUnused && line.wasQuiet(this.everyMs, performance.now()),
    )
    const lines = [...lost, ...unused]
    for (const { socket } of lines)
      socket.destroy(new Error('The connection to the database went silent, and was closed'))
    return lines
  }
}
