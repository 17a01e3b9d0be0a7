import { and, count, eq } from 'drizzle-orm'
import type { Database } from '../../../db/drizzle.ts'
import { groups, memberships } from './tables.ts'

/** Every name here is folded already. The writes say whether they changed anything. */
export class GroupStore {
  constructor(private readonly db: Database) {}

  list(): Promise<{ name: string; members: number }[]> {
    return this.db
      .select({ name: groups.name, members: count(memberships.userId) })
      .from(groups)
      .leftJoin(memberships, eq(memberships.groupName, groups.name))
      .groupBy(groups.name)
      .orderBy(groups.name)
  }

  /** Keeps the group from being removed until the transaction ends, and says whether it exists. */
  async keep(name: string): Promise<boolean> {
    return (
      (await this.db.select().from(groups).where(eq(groups.name, name)).for('key share')).length > 0
    )
  }

  /** Makes those who call it take turns, each until their transaction ends. */
  async lock(name: string): Promise<void> {
    await this.db.select().from(groups).where(eq(groups.name, name)).for('no key update')
  }

  async add(name: string): Promise<boolean> {
    return (
      (await this.db.insert(groups).values({ name }).onConflictDoNothing().returning()).length > 0
    )
  }

  async remove(name: string): Promise<boolean> {
    return (await this.db.delete(groups).where(eq(groups.name, name)).returning()).length > 0
  }

  async join(userId: number, groupName: string): Promise<void> {
    await this.db.insert(memberships).values({ userId, groupName }).onConflictDoNothing()
  }

  async leave(userId: number, groupName: string): Promise<void> {
    await this.db
      .delete(memberships)
      .where(and(eq(memberships.userId, userId), eq(memberships.groupName, groupName)))
  }
}
