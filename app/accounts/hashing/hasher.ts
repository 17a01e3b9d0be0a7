import { availableParallelism } from 'node:os'
import type { Piscina } from 'piscina'
import { entryPoint } from '../../shared/files/package-root.ts'
import type { Log } from '../../shared/log.ts'
import { TryLater } from '../../shared/outcome.ts'
import type { CheckResult } from './bcrypt.ts'
import { FAST_SCHEMES } from './formats.ts'
import type { PasswordHash } from './password-hash.ts'
import type { CheckJob, HashJob, SitePaths } from './worker.ts'

const RETRY_SECONDS = 5
const IDLE_THREAD_MS = 60_000

/** Hashes and checks passwords in worker threads. Never call it inside a transaction. */
export class Hasher {
  // One core is left for pages.
  readonly threads = Math.max(1, availableParallelism() - 1)
  #pool: Promise<Piscina> | undefined
  #jobs = 0

  constructor(
    private readonly cost: number,
    private readonly queueLimit: number,
    private readonly log: Log,
    private readonly paths: SitePaths,
  ) {}

  /** In today's scheme, unless it is for a table that keeps another. */
  hash(password: string, scheme?: string): Promise<PasswordHash> {
    return this.#run('hash', { password, scheme, cost: this.cost, paths: this.paths })
  }

  check(password: string, stored: PasswordHash | undefined): Promise<CheckResult> {
    return this.#run('check', { password, stored, cost: this.cost, paths: this.paths })
  }

  /** The fast schemes, but for those whose name the site has given to one of its own. */
  get hardenable(): string[] {
    return FAST_SCHEMES.filter((name) => !this.paths[name])
  }

  harden(stored: PasswordHash): Promise<PasswordHash> {
    return this.#run('harden', { stored, cost: this.cost })
  }

  async close(): Promise<void> {
    await (await this.#pool)?.destroy()
  }

  async #run<Result>(
    name: string,
    job: HashJob | CheckJob | Pick<CheckJob, 'stored' | 'cost'>,
  ): Promise<Result> {
    if (this.#jobs >= this.threads + this.queueLimit)
      throw new TryLater('overloaded', RETRY_SECONDS)
    this.#jobs++
    try {
      this.#pool ??= this.#start()
      return await (await this.#pool).run(job, { name })
    } catch (error) {
      void this.#replaceThread()
      this.log.error({ error }, 'A password could not be hashed')
      throw new TryLater('overloaded', RETRY_SECONDS)
    } finally {
      this.#jobs--
    }
  }

  /** The pool replaces a dead thread only when it gets a new job, which would leave waiting ones stuck. */
  async #replaceThread(): Promise<void> {
    const pool = await this.#pool?.catch(() => undefined)
    if (pool?.queueSize)
      await pool.run(undefined, { name: 'wake' }).catch(() => this.#replaceThread())
  }

  async #start(): Promise<Piscina> {
    const { Piscina } = await import('piscina')
    return new Piscina({
      filename: entryPoint('hashing-worker'),
      minThreads: 0,
      maxThreads: this.threads,
      idleTimeout: IDLE_THREAD_MS,
      execArgv: [],
      // When the cores are full, pages go first.
      niceIncrement: 5,
      recordTiming: false,
    })
  }
}
