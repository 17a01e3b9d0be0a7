import { type PeerCertificate, TLSSocket } from 'node:tls'
import postgres, { type Sql } from 'postgres'
import { dial } from './dial.ts'
import { driverOptions, driverUrl, passwordFor } from './driver-options.ts'
import type { Target } from './targets.ts'
import { TrackedConnection } from './tracked-connection.ts'
import type { Parameters } from './url.ts'

export const PLAN_MODE = 'plan_cache_mode'
export const CUSTOM_PLANS = 'force_custom_plan'

/** The driver's connections over one target. None is opened before the first query. */
export class Pool {
  readonly sql: Sql
  readonly connections = new Set<TrackedConnection>()
  #isEnding = false

  constructor(
    readonly target: Target,
    readonly parameters: Parameters,
  ) {
    const isScram = (): boolean => [...this.connections].some((connection) => connection.usesScram)
    this.sql = postgres(driverUrl(parameters), {
      ...driverOptions(target, parameters),
      password: () => passwordFor(target, parameters, isScram()),
      socket: async () => {
        const connection = new TrackedConnection(await dial(target, parameters))
        this.connections.add(connection)
        connection.socket.once('close', () => this.connections.delete(connection))
        return socketOf(connection)
      },
    })
  }

  /** Whether a prepared statement is still planned for each call's values, so that no plan can stick. */
  get plansAfresh(): boolean {
    return this.parameters.get(PLAN_MODE) === CUSTOM_PLANS
  }

  get isConnected(): boolean {
    for (const connection of this.connections) if (connection.isLoggedOn) return true
    return false
  }

  get hasEnded(): boolean {
    return this.#isEnding && this.connections.size === 0 && this.sql.stats.opening === 0
  }

  /** Lets the work under way finish, for `seconds` at most if those are given. */
  async end(seconds?: number): Promise<void> {
    this.#isEnding = true
    // The driver heeds only the first limit that it is given.
    const cut = (): void => {
      for (const { socket } of this.connections) socket.destroy()
    }
    const timer = seconds === undefined ? undefined : setTimeout(cut, seconds * 1000)
    await this.sql.end({ timeout: seconds }).finally(() => clearTimeout(timer))
  }
}

/** The driver asks for the certificate to bind the logon to it. */
function socketOf(
  connection: TrackedConnection,
): postgres.SocketLike & { getPeerCertificate(): PeerCertificate | undefined } {
  const { socket } = connection
  return {
    write: (data) => connection.write(data),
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
