import { type PeerCertificate, TLSSocket } from 'node:tls'
import postgres, { type Sql } from 'postgres'
import { dial } from './dial.ts'
import { driverOptions, driverUrl, passwordFor } from './driver-options.ts'
import { Line } from './tracked-connection.ts'
import type { Route } from './routes.ts'
import type { Parameters } from './url.ts'

/** The driver's connections over one route. None is opened before the first query. */
export class Pool {
  readonly sql: Sql
  readonly lines = new Set<Line>()
  #isEnding = false

  constructor(
    readonly route: Route,
    readonly parameters: Parameters,
  ) {
    const isScram = (): boolean => [...this.lines].some((line) => line.usesScram)
    this.sql = postgres(driverUrl(parameters), {
      ...driverOptions(route, parameters),
      password: () => passwordFor(route, parameters, isScram()),
      socket: async () => {
        const line = new Line(await dial(route, parameters))
        this.lines.add(line)
        line.socket.once('close', () => this.lines.delete(line))
        return socketOf(line)
      },
    })
  }

  get isConnected(): boolean {
    for (const line of this.lines) if (line.isLoggedOn) return true
    return false
  }

  get hasEnded(): boolean {
    return this.#isEnding && this.lines.size === 0 && this.sql.stats.opening === 0
  }

  /** Lets the work under way finish, for `seconds` at most if those are given. */
  async end(seconds?: number): Promise<void> {
    this.#isEnding = true
    // The driver heeds only the first limit that it is given.
    const cut = (): void => {
      for (const { socket } of this.lines) socket.destroy()
    }
    const timer = seconds === undefined ? undefined : setTimeout(cut, seconds * 1000)
    await this.sql.end({ timeout: seconds }).finally(() => clearTimeout(timer))
  }
}

/** The driver asks for the certificate to bind the logon to it. */
function socketOf(
  line: Line,
): postgres.SocketLike & { getPeerCertificate(): PeerCertificate | undefined } {
  const { socket } = line
  return {
    write: (data) => line.write(data),
    end: (data) => (data ? socket.end(data) : socket.end()),
    destroy: socket.destroy.bind(socket),
    pause: socket.pause.bind(socket),
    resume: socket.resume.bind(socket),
    on: socket.on.bind(socket),
    off: socket.off.bind(socket),
    setKeepAlive: socket.setKeepAlive.bind(socket),
    getPeerCertificate: () =>
      socket instanceof TLSSocket ? socket.getPeerCertificate() : undefined,
  }
}
