import { QueryError } from '../errors.ts'
import { choosePool } from './choose.ts'
import type { Pool } from './pool.ts'
import { type Target, targetsOf } from './targets.ts'
import type { Parameters } from './url.ts'
import { Watch } from './watch.ts'

const RETRY_MS = 100
const SHORTEST_STAY_MS = 1000
const CLOSING_SECONDS = 5

/** The servers that a URL names. One is in use, and is chosen anew when it is lost. */
export class Servers {
  readonly #pools = new Set<Pool>()
  #current: Pool | undefined
  #chosenAt = 0
  #choosing: Promise<Pool> | undefined
  #isClosed = false

  constructor(
    private readonly parameters: Parameters,
    private readonly watchMs: number,
  ) {}

  pool(): Pool | Promise<Pool> {
    if (this.#current && (this.#current.isConnected || this.#isClosed)) return this.#current
    if (this.#choosing) return this.#choosing
    const forget = (): void => {
      this.#choosing = undefined
    }
    this.#choosing = this.#choose(targetsOf(this.parameters))
    // A failure stands for a moment, or a busy site would knock without pause.
    this.#choosing.then(forget, () => setTimeout(forget, RETRY_MS).unref())
    return this.#choosing
  }

  /** For a server that has turned read-only: by now its name, or the next, may lead to the primary. */
  leave(pool: Pool): void {
    if (pool !== this.#current || performance.now() - this.#chosenAt < SHORTEST_STAY_MS) return
    this.#current = undefined
    void pool.end()
  }

  async close(): Promise<void> {
    this.#isClosed = true
    await Promise.all([...this.#pools].map((pool) => pool.end(CLOSING_SECONDS)))
  }

  async #choose(servers: Target[][]): Promise<Pool> {
    const chosen = await choosePool(servers, this.parameters, (pool) => {
      if (this.#isClosed) throw new QueryError('the site has been closed', 'CONNECTION_ENDED')
      for (const each of this.#pools) if (each.hasEnded) this.#pools.delete(each)
      this.#pools.add(pool)
      new Watch(pool, this.watchMs, () => this.#moveOnFrom(pool))
    })
    void this.#current?.end()
    this.#current = chosen
    this.#chosenAt = performance.now()
    return chosen
  }

  async #moveOnFrom({ target }: Pool): Promise<boolean> {
    const isOther = (each: Target | undefined): boolean =>
      each !== undefined && JSON.stringify(each.address) !== JSON.stringify(target.address)
    if (!isOther(this.#current?.target)) {
      const others = targetsOf(this.parameters).filter(([first]) => isOther(first))
      await this.#choose(others).catch(() => {})
    }
    return isOther(this.#current?.target)
  }
}
