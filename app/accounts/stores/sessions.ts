import { desc, eq, type SQL, sql } from 'drizzle-orm'
import type { Database } from '../../../db/drizzle.ts'
import { sessions } from '../../../db/schema.ts'
import type { Settings } from '../../config/settings.ts'
import { addSeconds, type Clock, MINUTE, secondsBetween } from '../../runtime/clock.ts'
import { digestOf, randomToken } from '../../secrets/tokens.ts'
import type { User } from '../user.ts'
import type { SessionLookup } from './session-lookup.ts'
import type { UserStore } from './users.ts'

type Times = Pick<typeof sessions.$inferSelect, 'remember' | 'createdAt' | 'lastSeenAt'>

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
export class SessionStore {
  constructor(
    private readonly db: Database,
    private readonly clock: Clock,
    private readonly settings: Settings['sessions'],
    private readonly userStore: UserStore,
    private readonly lookup: SessionLookup,
  ) {}

  async find(token: string, origin: Origin): Promise<StoredSession | undefined> {
    const row = await this.lookup.find(digestOf(token))
    const now = this.clock()
    if (!row || this.#expiryOf(row).getTime() <= now.getTime()) return undefined
    if (row.user && row.user.status !== 'active') return undefined
    if (secondsBetween(row.lastSeenAt, now) >= this.#touchSeconds) {
      const expiresAt = this.#expiryOf({ ...row, lastSeenAt: now })
      await this.db
        .update(sessions)
        .set({ lastSeenAt: now, expiresAt, address: origin.address })
        .where(eq(sessions.id, row.id))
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
    const [row] = await this.db
      .insert(sessions)
      .values({
        ...times,
        ...seen,
        digest: digestOf(token),
        userId,
        data,
        expiresAt: this.#expiryOf(times),
      })
      .returning({ id: sessions.id })
    if (!row) throw new Error('The session was not stored.')
    return { ...session, id: row.id, token }
  }

  /** Writes only the keys that changed, so that requests side by side keep each other's values. */
  async change(id: number, set: Record<string, unknown>, removed: string[]): Promise<void> {
    const data = sql`(${sessions.data} || ${JSON.stringify(set)}::jsonb) - ${sql.param(removed)}::text[]`
    await this.db.update(sessions).set({ data }).where(eq(sessions.id, id))
  }

  /** Gives the session a new token, unless it has ended. */
  async renew(id: number): Promise<string | undefined> {
    const token = randomToken()
    const renewed = await this.db
      .update(sessions)
      .set({ digest: digestOf(token) })
      .where(eq(sessions.id, id))
      .returning({ id: sessions.id })
    return renewed.length > 0 ? token : undefined
  }

  async confirm(id: number): Promise<void> {
    await this.db.update(sessions).set({ confirmedAt: this.clock() }).where(eq(sessions.id, id))
  }

  async liveOf(userId: number): Promise<(typeof sessions.$inferSelect)[]> {
    const rows = await this.db
      .select()
      .from(sessions)
      .where(eq(sessions.userId, userId))
      .orderBy(desc(sessions.lastSeenAt))
    return rows.filter((row) => this.#expiryOf(row) > this.clock())
  }

  end(id: number): Promise<number> {
    return this.#delete(sql`id = ${id}`)
  }

  async endOneOf(userId: number, id: number): Promise<number> {
    return Number.isSafeInteger(id) ? this.#delete(sql`user_id = ${userId} and id = ${id}`) : 0
  }

  endAllOf(userId: number, sparedId = 0): Promise<number> {
    return this.#delete(sql`user_id = ${userId} and id <> ${sparedId}`)
  }

  endEveryones(sparedId = 0): Promise<number> {
    return this.#delete(sql`user_id is not null and id <> ${sparedId}`)
  }

  async #delete(condition: SQL): Promise<number> {
    const [ended] = await this.db.execute<{ count: number }>(
      sql`with ended as (delete from ${sessions} where ${condition} returning 1) select count(*) from ended`,
    )
    return ended?.count ?? 0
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
