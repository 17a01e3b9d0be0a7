import { and, desc, eq, gt, inArray, sql } from 'drizzle-orm'
import type { Database } from '../../../db/drizzle.ts'
import { addSeconds, type Clock } from '../../shared/clock.ts'
import { fold } from '../../shared/fold.ts'
import { digestOf, isToken, randomToken } from '../../shared/secrets/tokens.ts'
import { links } from './tables.ts'

export type Link = typeof links.$inferSelect
export type LinkPurpose = Link['purpose']

/** One-time tokens: mailed links, and logons that wait for a second step. Only a token's digest is kept. */
export class LinkStore {
  constructor(
    private readonly db: Database,
    private readonly clock: Clock,
  ) {}

  async add(token: string, link: Omit<typeof links.$inferInsert, 'digest'>): Promise<void> {
    await this.db.insert(links).values({ ...link, digest: digestOf(token) })
  }

  /** For a token that is not mailed, and so lives from now. */
  async issue(
    link: Pick<typeof links.$inferInsert, 'purpose' | 'userId' | 'data'>,
    lifetimeSeconds: number,
  ): Promise<string> {
    const token = randomToken()
    const expiresAt = addSeconds(this.clock(), lifetimeSeconds)
    await this.add(token, { ...link, email: '', lifetimeSeconds, expiresAt })
    return token
  }

  /** A mailed link's life starts just before its mail can arrive, and afresh with each attempt. */
  async startLife(mailId: number): Promise<void> {
    await this.db
      .update(links)
      .set({
        expiresAt: sql`${this.clock()}::timestamptz + ${links.lifetimeSeconds} * interval '1s'`,
      })
      .where(eq(links.mailId, mailId))
  }

  /** Looks without spending, as mail scanners open links too. */
  async find(token: string, purposes: readonly LinkPurpose[]): Promise<Link | undefined> {
    if (!isToken(token)) return undefined
    const isLive = gt(links.expiresAt, this.clock())
    const [link] = await this.db
      .select()
      .from(links)
      .where(and(eq(links.digest, digestOf(token)), inArray(links.purpose, purposes), isLive))
    return link
  }

  list(purpose: LinkPurpose): Promise<Link[]> {
    return this.db.select().from(links).where(eq(links.purpose, purpose)).orderBy(desc(links.id))
  }

  async invitationsTo(email: string): Promise<Link[]> {
    const key = fold(email)
    return (await this.list('invite')).filter((link) => fold(link.email) === key)
  }

  async cancelInvitations(email: string): Promise<void> {
    for (const link of await this.invitationsTo(email)) await this.take(link)
  }

  /** Of several callers at once, one gets the link. */
  async take({ id, purpose }: Pick<Link, 'id' | 'purpose'>): Promise<Link | undefined> {
    const [link] = await this.db
      .delete(links)
      .where(and(eq(links.id, id), eq(links.purpose, purpose)))
      .returning()
    return link
  }

  /** Holds the link, if it is still there, until the transaction ends. */
  async lock({ id }: Pick<Link, 'id'>): Promise<Link | undefined> {
    return (await this.db.select().from(links).where(eq(links.id, id)).for('update'))[0]
  }

  async update({ id }: Pick<Link, 'id'>, changes: Pick<Link, 'data' | 'expiresAt'>): Promise<void> {
    await this.db.update(links).set(changes).where(eq(links.id, id))
  }

  async cancelAll(userId: number): Promise<void> {
    await this.db.delete(links).where(eq(links.userId, userId))
  }

  async cancel(userId: number, purposes: readonly LinkPurpose[]): Promise<void> {
    await this.db
      .delete(links)
      .where(and(eq(links.userId, userId), inArray(links.purpose, purposes)))
  }
}
