import type { Socket } from 'node:net'
import { followMessages } from './messages.ts'

/** The server says nothing while a statement is on its way, which is given a slow link's time. */
const SLOWEST_BYTES_PER_MS = 50
const GOODBYE_MS = 2000
const ASKS_FOR_SCRAM = 10

/** One connection, overheard: which statement awaits an answer, and since when. */
export class TrackedConnection {
  readonly openedAt = performance.now()
  /** The server's process for it. A pooler gives a made-up one. */
  pid = 0
  usesScram = false
  isLoggedOn = false
  #isInTransaction = false
  #quietSince = this.openedAt
  #largestWrite = 0
  /** One for each "ready" that the server owes. */
  readonly #awaited: string[] = []
  /** One that the server is to describe before it gets the values. */
  #described: string | undefined
  #latest = ''
  readonly #prepared = new Map<string, string>()
  readonly #follow = followMessages('QPBCHS', (type, head) => this.#sent(type, head))

  constructor(readonly socket: Socket) {
    const hear = followMessages('RKZ', (type, head) => this.#heard(type, head))
    socket.on('data', (chunk: Buffer) => {
      this.#quietSince = performance.now()
      hear(chunk)
    })
    // The driver counts a connection until the other end has closed too, which a silent one never does.
    socket.once('finish', () => setTimeout(() => socket.destroy(), GOODBYE_MS).unref())
  }

  write(chunk: Uint8Array): boolean {
    if (this.statement === undefined) {
      this.#quietSince = performance.now()
      this.#largestWrite = 0
    }
    this.#largestWrite = Math.max(this.#largestWrite, chunk.length)
    if (this.isLoggedOn) this.#follow(Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length))
    return this.socket.write(chunk)
  }

  /** The start of the statement that the server should be working on, if any. */
  get statement(): string | undefined {
    return this.#awaited[0] ?? this.#described
  }

  get isUnused(): boolean {
    return this.isLoggedOn && this.statement === undefined && !this.#isInTransaction
  }

  /** Whether nothing has come from the server for the `ms` up to `time`, nor since. */
  wasQuiet(ms: number, time: number): boolean {
    return time - this.#quietSince >= ms + this.#largestWrite / SLOWEST_BYTES_PER_MS
  }

  /** A request to authenticate (R), the session's key (K), and "ready" (Z). */
  #heard(type: string, head: Buffer): void {
    if (type === 'R') this.usesScram ||= head.readInt32BE() === ASKS_FOR_SCRAM
    if (type === 'K') this.pid = head.readInt32BE()
    if (type !== 'Z') return
    this.isLoggedOn = true
    this.#isInTransaction = head.toString() !== 'I'
    this.#awaited.shift()
  }

  /** Query, Parse, Bind, Close, Flush (H) and Sync. */
  #sent(type: string, head: Buffer): void {
    const [first = '', second = ''] = head.toString().split('\0', 2)
    if (type === 'Q') this.#latest = first
    if (type === 'P') this.#prepared.set(first, second)
    if (type === 'C' && first.startsWith('S')) this.#prepared.delete(first.slice(1))
    if (type === 'P' || type === 'B')
      this.#latest = this.#prepared.get(type === 'P' ? first : second) ?? ''
    if (type === 'H') this.#described = this.#latest
    if (type === 'Q' || type === 'S') {
      this.#awaited.push(this.#latest)
      this.#described = undefined
    }
  }
}
