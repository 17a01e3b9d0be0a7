import { record } from '../audit/record.ts'
import type { User } from '../users/user.ts'
import type { SessionScope } from './scope.ts'

export interface SessionInfo {
  id: number
  /** Whether it is the session of the request at hand. */
  isCurrent: boolean
  /** Such as "Firefox, Linux". Empty when the browser did not say. */
  device: string
  /** Where it was last seen. */
  address: string
  createdAt: Date
  lastSeenAt: Date
}

/** `accounts.sessions`. An ended session is refused on its very next request. */
export class Sessions {
  readonly #scope: SessionScope

  constructor(scope: SessionScope) {
    this.#scope = scope
  }

  /** The account's live sessions, the last used first. */
  async list(user: User): Promise<SessionInfo[]> {
    const { sessions, caller } = this.#scope
    const { default: Bowser } = await import('bowser')
    return (await sessions.liveOf(user.id)).map(
      ({ id, userAgent, address, createdAt, lastSeenAt }) => {
        const { browser, os } = Bowser.parse(userAgent || ' ')
        const device = [browser.name, os.name].filter(Boolean).join(', ')
        return { id, isCurrent: id === caller.sessionId, device, address, createdAt, lastSeenAt }
      },
    )
  }

  /** Ends one session, if it is this account's. Each of these returns how many it ended. */
  end(user: User, id: number): Promise<number> {
    return this.#ending(user, () => this.#scope.sessions.endOneOf(user.id, id))
  }

  /** Ends the account's sessions but that of the request at hand. */
  endOthers(user: User): Promise<number> {
    const { sessions, caller } = this.#scope
    return this.#ending(user, () => sessions.endAllOf(user.id, caller.sessionId))
  }

  endAll(user: User): Promise<number> {
    return this.#ending(user, () => this.#scope.sessions.endAllOf(user.id))
  }

  /** Ends the sessions of every account, but that of the request at hand. */
  endForEveryone(): Promise<number> {
    const { sessions, caller } = this.#scope
    return this.#ending(undefined, () => sessions.endForEveryone(caller.sessionId))
  }

  #ending(user: User | undefined, end: () => Promise<number>): Promise<number> {
    return this.#scope.db.transaction(async () => {
      const count = await end()
      if (count > 0) await record(this.#scope, 'sessions.end', user, { count })
      return count
    })
  }
}
