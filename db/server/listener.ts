import type { Pool } from './pool.ts'

/** Hears a channel on whichever server is in use. The driver reconnects to the same one by itself. */
export class Listener {
  #pool: Pool | undefined

  constructor(
    private readonly channel: string,
    private readonly onNotice: () => void,
  ) {}

  follow(pool: Pool): void {
    if (pool === this.#pool) return
    this.#pool = pool
    this.#listenOn(pool).catch(() => {
      if (pool === this.#pool) this.#pool = undefined
    })
  }

  /** A pooler would lend the listening session to others. It is known by the process id that it makes up. */
  async #listenOn({ sql, connections }: Pool): Promise<void> {
    const [backend] = await sql.unsafe<{ pid: number }[]>('select pg_backend_pid() as pid')
    if ([...connections].some(({ pid }) => pid === backend?.pid))
      await sql.listen(this.channel, this.onNotice, this.onNotice)
  }
}
