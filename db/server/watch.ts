import { QueryError } from '../errors.ts'
import type { Pool } from './pool.ts'
import { probe } from './probe.ts'
import type { TrackedConnection } from './tracked-connection.ts'

const UNREACHABLE = /^(E[A-Z_]+$|CONNECT_TIMEOUT)/

/**
 * Closes the connections of a pool that have gone silent, as in a failover. No time limit can tell
 * them from a long statement, so the server is asked, twice, whether it is working on them.
 */
export class Watch {
  /** Those that the last look found silent, and when it began. */
  #suspects = new Set<TrackedConnection>()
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
    const waitingAt = (time: number): TrackedConnection[] =>
      [...pool.connections].filter(
        (connection) => connection.statement !== undefined && connection.wasQuiet(everyMs, time),
      )
    const lost = (): TrackedConnection[] =>
      waitingAt(earlierAt).filter(
        (connection) => earlier.has(connection) && this.#suspects.has(connection),
      )
    if (waitingAt(now).length === 0) return
    try {
      await probe(pool, async (server) => {
        const idle = waitingAt(now).filter(
          (connection) => !server.isWorkingFor(connection, everyMs / 2),
        )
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
  #close(lost: TrackedConnection[]): TrackedConnection[] {
    if (lost.length === 0) return []
    const unused = [...this.pool.connections].filter(
      (connection) => connection.isUnused && connection.wasQuiet(this.everyMs, performance.now()),
    )
    const connections = [...lost, ...unused]
    for (const { socket } of connections)
      socket.destroy(new Error('The connection to the database went silent, and was closed'))
    return connections
  }
}
