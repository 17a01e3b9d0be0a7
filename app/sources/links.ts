import { and, eq } from 'drizzle-orm'
import type { User } from '../accounts/users/user.ts'
import { LONGEST_ADDRESS } from '../shared/email-address.ts'
import type { Uses } from '../shared/services.ts'
import type { SourceScope } from './scope.ts'
import type { Source, SourceUser } from './source.ts'
import { sourceLinks } from './tables.ts'

export interface SourceLink {
  source: Source
  id: string
  checkedAt: Date
}

export interface Found {
  source: Source
  theirs: SourceUser
}

/** An account whose source has left the config is an ordinary one. Costs no query without sources. */
export async function linkOf(
  { db, config }: Pick<SourceScope, 'config' | 'db'>,
  user: User,
): Promise<SourceLink | undefined> {
  if (config.sources.length === 0) return undefined
  const [row] = await db.select().from(sourceLinks).where(eq(sourceLinks.userId, user.id))
  const source = config.sources.find(({ name }) => name === row?.source)
  return row && source && { source, id: row.sourceId, checkedAt: row.checkedAt }
}

export async function findInSources(
  scope: SourceScope,
  nameOrEmail: string,
): Promise<Found | undefined> {
  if (nameOrEmail.length > LONGEST_ADDRESS) return undefined
  for (const source of scope.config.sources) {
    const theirs = await source.findByName(nameOrEmail, scope)
    if (theirs) return { source, theirs }
  }
  return undefined
}

export async function accountOf(
  { db, users }: Pick<SourceScope, 'db' | 'users'>,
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
  { db, clock }: Uses<'clock' | 'db'>,
  user: User,
  source: Source,
  id: string,
): Promise<void> {
  const set = { source: source.name, sourceId: id, checkedAt: clock() }
  await db
    .insert(sourceLinks)
    .values({ userId: user.id, ...set })
    .onConflictDoUpdate({ target: sourceLinks.userId, set })
}
