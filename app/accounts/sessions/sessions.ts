import { addSeconds, type Clock, MINUTE, secondsBetween } from '../../shared/clock.ts'
import { digestOf, randomToken } from '../../shared/secrets/tokens.ts'
import type { UserStore } from '../users/store.ts'
import type { User } from '../users/user.ts'
import type { SessionLookup, SessionRow } from './lookup.ts'
import type { SessionSettings } from './settings.ts'
import type { SessionRecord, SessionStore } from './store.ts'

type Times = Pick<SessionRecord, 'remember' | 'createdAt' | 'lastSeenAt'>

export interface StoredSession {
  id: number
  /** The anonymous user, for a visitor who has session values. */
  user: User
  data: Record<string, unknown>
  remember: boolean
  confirmedAt?: Date | null
}

interface Origin {
  readonly address: string
  readonly userAgent?: string
}

const LONGEST_USER_AGENT = 400

/** Sessions are only ever updated in place, so a late request cannot revive one that has ended. */
export class SessionManager {
  constructor(
    private readonly store: SessionStore,
    private readonly clock: Clock,
    private readonly settings: SessionSettings['sessions'],
    private readonly userStore: UserStore,
    private readonly lookup: SessionLookup,
  ) {}

  async find(token: string, origin: Origin): Promise<StoredSession | undefined> {
    const digest = digestOf(token)
    const row = await (this.settings.store ? this.#findApart(digest) : this.lookup.find(digest))
    const now = this.clock()
    if (!row || this.#expiryOf(row).getTime() <= now.getTime()) return undefined
    if (row.user && row.user.status !== 'active') return undefined
    if (secondsBetween(row.lastSeenAt, now) >= this.#touchSeconds) {
      const expiresAt = this.#expiryOf({ ...row, lastSeenAt: now })
      await this.store.update(row.id, { lastSeenAt: now, expiresAt, address: origin.address })
    }
    const user = row.user ? this.userStore.fromRow(row.user) : this.userStore.anonymous
    return {
      id: row.id,
      user,
      data: row.data,
      remember: row.remember,
      confirmedAt: row.confirmedAt,
    }
  }

  async open(
    session: Omit<StoredSession, 'id'>,
    origin: Origin,
  ): Promise<StoredSession & { token: string }> {
    const { user, data, remember } = session
    const token = randomToken()
    const now = this.clock()
    const times = { remember, createdAt: now, lastSeenAt: now }
    const userId = user.isAnonymous ? null : user.id
    const seen = {
      address: origin.address,
      userAgent: origin.userAgent?.slice(0, LONGEST_USER_AGENT) ?? '',
    }
    const expiresAt = this.#expiryOf(times)
    const id = await this.store.insert({
      ...times,
      ...seen,
      digest: digestOf(token),
      userId,
      data,
      confirmedAt: session.confirmedAt ?? null,
      expiresAt,
    })
    return { ...session, id, token }
  }

  change(id: number, set: Record<string, unknown>, removed: string[]): Promise<void> {
    return this.store.changeData(id, set, removed)
  }

  /** Gives the session a new token, unless it has ended. */
  async renew(id: number): Promise<string | undefined> {
    const token = randomToken()
    return (await this.store.update(id, { digest: digestOf(token) })) ? token : undefined
  }

  async confirm(id: number): Promise<void> {
    await this.store.update(id, { confirmedAt: this.clock() })
  }

  /** The last used first. */
  async liveOf(userId: number): Promise<SessionRecord[]> {
    return (await this.store.listOf(userId))
      .filter((row) => this.#expiryOf(row) > this.clock())
      .sort((a, b) => b.lastSeenAt.getTime() - a.lastSeenAt.getTime())
  }

  end(id: number): Promise<number> {
    return this.store.delete({ id })
  }

  async endOneOf(userId: number, id: number): Promise<number> {
    return Number.isSafeInteger(id) ? this.store.delete({ id, userId }) : 0
  }

  endAllOf(userId: number, exceptId?: number): Promise<number> {
    return this.store.delete({ userId, exceptId })
  }

  endForEveryone(exceptId?: number): Promise<number> {
    return this.store.delete({ exceptId })
  }

  /** A site's own store cannot be joined to the accounts, as the database's is. */
  async #findApart(digest: string): Promise<SessionRow | undefined> {
    const record = await this.store.find(digest)
    const user = record?.userId ? await this.userStore.rowById(record.userId) : undefined
    return record && (user || !record.userId) ? { ...record, user } : undefined
  }

  /** Use is written down only this often, so that a page view normally costs no write. */
  get #touchSeconds(): number {
    return Math.min(MINUTE, (this.settings.idleSeconds || Number.POSITIVE_INFINITY) / 10)
  }

  #expiryOf(times: Times): Date {
    const { idleSeconds, sliding, absoluteSeconds, rememberSeconds } = this.settings
    const { remember, createdAt, lastSeenAt } = times
    if (remember && rememberSeconds) return addSeconds(createdAt, rememberSeconds)
    const idleAfter =
      (sliding ? secondsBetween(createdAt, lastSeenAt) : 0) + (idleSeconds || absoluteSeconds)
    return addSeconds(createdAt, Math.min(idleAfter, absoluteSeconds))
  }
}
