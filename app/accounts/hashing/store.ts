import { and, eq, gt, inArray, notInArray } from 'drizzle-orm'
import type { Database } from '../../../db/drizzle.ts'
import { CURRENT_SCHEMES } from './formats.ts'
import type { PasswordHash } from './password-hash.ts'
import { passwords } from './tables.ts'

export class PasswordStore {
  constructor(private readonly db: Database) {}

  async of(userId: number): Promise<PasswordHash | undefined> {
    const [stored] = await this.db
      .select({ scheme: passwords.scheme, hash: passwords.hash })
      .from(passwords)
      .where(eq(passwords.userId, userId))
    return stored
  }

  async ofAll(userIds: number[]): Promise<Map<number, PasswordHash>> {
    const rows = await this.db.select().from(passwords).where(inArray(passwords.userId, userIds))
    return new Map(rows.map(({ userId, ...stored }) => [userId, stored]))
  }

  countOld(): Promise<number> {
    return this.db.$count(passwords, notInArray(passwords.scheme, CURRENT_SCHEMES))
  }

  countIn(schemes: readonly string[]): Promise<number> {
    return this.db.$count(passwords, inArray(passwords.scheme, [...schemes]))
  }

  /** The next few in these schemes, by their owners' ids. */
  after(
    lastId: number,
    schemes: string[],
    limit: number,
  ): Promise<(PasswordHash & { userId: number })[]> {
    return this.db
      .select()
      .from(passwords)
      .where(and(gt(passwords.userId, lastId), inArray(passwords.scheme, schemes)))
      .orderBy(passwords.userId)
      .limit(limit)
  }

  async set(userId: number, hash: PasswordHash): Promise<void> {
    await this.db
      .insert(passwords)
      .values({ userId, ...hash })
      .onConflictDoUpdate({ target: passwords.userId, set: hash })
  }

  async remove(userId: number): Promise<void> {
    await this.db.delete(passwords).where(eq(passwords.userId, userId))
  }

  /** A stronger hash of the same password. Does nothing if the password has changed meanwhile. */
  async upgrade(userId: number, old: PasswordHash, stronger: PasswordHash): Promise<void> {
    await this.db
      .update(passwords)
      .set(stronger)
      .where(and(eq(passwords.userId, userId), eq(passwords.hash, old.hash)))
  }
}
