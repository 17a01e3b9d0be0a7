import { and, eq } from 'drizzle-orm'
import { sourceLinks } from '../../db/schema.ts'
import type { User } from '../accounts/users/user.ts'
import { LONGEST_ADDRESS } from '../shared/email-address.ts'
import type { Scope } from '../portal/services.ts'
import type { SourceUser, UserSource } from './source.ts'

export interface SourceLink {
  source: UserSource
  id: string
  checkedAt: Date
}

export interface Found {
  source: UserSource
  theirs: SourceUser
}

/** An account whose source has left the config is an ordinary one. Costs no query without sources. */
export async function linkOf({ db, config }: Scope, user: User): Promise<SourceLink | undefined> {
  if (config.sources.length === 0) return undefined
  const [row] = await db.select().from(sourceLinks).where(eq(sourceLinks.userId, user.id))
  const source = config.sources.find(({ name }) => name === row?.source)
  return row && source && { source, id: row.sourceId, checkedAt: row.checkedAt }
}

export async function findInSources(scope: Scope, nameOrEmail: string): Promise<Found | undefined> {
  if (nameOrEmail.length > LONGEST_ADDRESS) return undefined
  for (const source of scope.config.sources) {
    const theirs = await source.findByName(nameOrEmail, scope)
    if (theirs) return { source, theirs }
  }
  return undefined
}

export async function accountOf(
  { db, users }: Scope,
  { source, theirs }: Found,
): Promise<User | undefined> {
  const [row] = await db
    .select()
    .from(sourceLinks)
    .where(and(eq(sourceLinks.source, source.name), eq(sourceLinks.sourceId, theirs.id)))
  return row && users.byId(row.userId)
}

/** Makes the link, or notes that it has just been checked. */
export async function saveLink(
  { db, clock }: Scope,
  user: User,
  source: UserSource,
  id: string,
): Promise<void> {
  const set = { source: source.name, sourceId: id, checkedAt: clock() }
  await db
    .insert(sourceLinks)
    .values({ userId: user.id, ...set })
    .onConflictDoUpdate({ target: sourceLinks.userId, set })
}
