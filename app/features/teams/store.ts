import { and, eq, getTableColumns, ilike, type SQL, sql } from 'drizzle-orm'
import { users } from '../../../db/schema.ts'
import { refuse } from '../../accounts/users/transact.ts'
import { tidy } from '../../shared/fold.ts'
import type { Translating } from '../../shared/languages/phrase.ts'
import type { Uses } from '../../shared/services.ts'
import type { Slice } from '../../shared/slice.ts'
import { OWNER } from './settings.ts'
import { teamMembers, teams } from './tables.ts'

/**
 * People who share their data, such as a customer's company.
 *
 * @example
 * const team = await this.accounts.teams.find(ticket.teamId)
 */
export type Team = {
  id: number
  name: string
  createdAt: Date
}

/** A team, or one of `user.teams`. */
export type TeamRef = Pick<Team, 'id'>

export interface TeamFilter {
  /** Any part of the name. */
  search?: string
}

export function isId(id: number): boolean {
  return Number.isInteger(id) && id > 0 && id < 2 ** 31
}

export async function findTeam({ db }: Uses<'db'>, id: number): Promise<Team | undefined> {
  return isId(id) ? (await db.select().from(teams).where(eq(teams.id, id)))[0] : undefined
}

/** Holds the team until the transaction ends, so that changes to it take turns. Lock any account first. */
export async function lockTeam(
  { db, caller }: Uses<'db'> & Translating,
  { id }: TeamRef,
): Promise<Team> {
  const [team] = isId(id)
    ? await db.select().from(teams).where(eq(teams.id, id)).for('no key update')
    : []
  return team ?? refuse('form', caller.t('This team no longer exists.'))
}

export function listTeams(
  { db }: Uses<'db'>,
  { limit = 50, offset = 0, ...filter }: TeamFilter & Slice,
): Promise<(Team & { members: number })[]> {
  return db
    .select({
      ...getTableColumns(teams),
      members: db.$count(teamMembers, eq(teamMembers.teamId, teams.id)),
    })
    .from(teams)
    .where(matching(filter))
    .orderBy(sql`lower(${teams.name})`, teams.id)
    .limit(limit)
    .offset(offset)
}

export async function countTeams({ db }: Uses<'db'>, filter: TeamFilter): Promise<number> {
  return db.$count(teams, matching(filter))
}

/** A suspended owner cannot run a team. */
export async function hasOwner({ db }: Uses<'db'>, { id }: TeamRef): Promise<boolean> {
  const owners = await db
    .select({ id: users.id })
    .from(teamMembers)
    .innerJoin(users, eq(users.id, teamMembers.userId))
    .where(and(eq(teamMembers.teamId, id), eq(teamMembers.role, OWNER), eq(users.status, 'active')))
    .limit(1)
  return owners.length > 0
}

function matching({ search = '' }: TeamFilter): SQL | undefined {
  const text = tidy(search.slice(0, 200).toWellFormed())
  return text ? ilike(teams.name, `%${text.replace(/[\\%_]/g, '\\$&')}%`) : undefined
}
