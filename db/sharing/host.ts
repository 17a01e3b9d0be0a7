import { once } from 'node:events'
import type { Socket } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'
import type { Connection } from '../connection.ts'
import { QueryError } from '../errors.ts'
import { type Call, GREETING, onFrames, sendFrame } from './channel.ts'

const GRACE_MS = 10_000
const ROLLED_BACK = new QueryError('The transaction was rolled back', '25P01')

interface HeldTransaction {
  connection: Connection
  end(commit: boolean): Promise<void>
}

/** Runs the statements of other processes on the database that this one has open. */
export class EngineHost {
  readonly #guests = new Set<Socket>()

  constructor(private readonly engine: Connection) {}

  welcome(socket: Socket): void {
    const held = new Map<number, HeldTransaction>()
    this.#guests.add(socket)
    socket.on('close', async () => {
      this.#guests.delete(socket)
      // A guest that dies must not leave the only connection inside its transaction.
      for (const { end } of [...held.values()].reverse()) await end(false).catch(() => {})
    })
    onFrames<Call & { id: number }>(socket, async (call) => {
      try {
        sendFrame(socket, { id: call.id, rows: await this.#run(call, held, socket) })
      } catch (error) {
        const { message, code, constraint } = QueryError.from(error)
        sendFrame(socket, { id: call.id, error: { message, code, constraint } })
      }
    })
    sendFrame(socket, { id: GREETING })
  }

  /** Gives guests a while to finish. */
  async waitForGuests(): Promise<void> {
    const leaving = [...this.#guests].map((socket) => once(socket, 'close').catch(() => {}))
    await Promise.race([Promise.all(leaving), sleep(GRACE_MS, undefined, { ref: false })])
    for (const socket of this.#guests) socket.destroy()
  }

  async #run(
    call: Call & { id: number },
    held: Map<number, HeldTransaction>,
    socket: Socket,
  ): Promise<unknown[]> {
    const transaction = held.get(call.on)
    if (call.on !== 0 && !transaction) throw ROLLED_BACK
    const connection = transaction?.connection ?? this.engine
    if (call.op === 'query') return connection.query(call.statement)
    if (call.op === 'script') {
      await connection.script(call.sql)
    } else if (call.op === 'begin') {
      const begun = await begin(connection)
      if (socket.destroyed) await begun.end(false)
      else held.set(call.id, begun)
    } else {
      held.delete(call.on)
      await transaction?.end(call.op === 'commit')
    }
    return []
  }
}

/** Keeps a transaction open until `end` is called. */
function begin(outer: Connection): Promise<HeldTransaction> {
  return new Promise((resolve, reject) => {
    const finished: Promise<void> = outer.transaction(
      (connection) =>
        new Promise<void>((commit, rollBack) => {
          const end = (isCommit: boolean): Promise<void> => {
            if (isCommit) commit()
            else rollBack(ROLLED_BACK)
            return isCommit ? finished : finished.catch(() => {})
          }
          resolve({ connection, end })
        }),
    )
    finished.catch(reject)
  })
}
