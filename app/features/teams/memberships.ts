// These are called inside `transact`. A change of membership holds the account, and then the team.

import { and, eq, type SQL } from 'drizzle-orm'
import { record } from '../../accounts/audit/record.ts'
import { runHook } from '../../accounts/users/hooks.ts'
import { lockAccount, refuse } from '../../accounts/users/transact.ts'
import type { User } from '../../accounts/users/user.ts'
import { mailboxOf } from '../../shared/mailbox.ts'
import type { MembershipScope } from './scope.ts'
import { OWNER } from './settings.ts'
import { hasOwner, lockTeam, type Team, type TeamRef } from './store.ts'
import { teamInvitations, teamMembers } from './tables.ts'

/** They all come with each of the member's requests. */
const MOST_TEAMS = 500

/** By a request's user, the teams in which that request has changed their own role. */
const ownChanges = new WeakMap<User, number[]>()

export function roleOf(user: User, { id }: TeamRef): string | undefined {
  return user.teams.find((team) => team.id === id)?.role
}

/** Locks a team for its caller, who was let in by a role that they may have lost a moment ago. */
export async function holdTeam(scope: MembershipScope, which: TeamRef): Promise<Team> {
  const { caller, users } = scope
  const team = await lockTeam(scope, which)
  if (ownChanges.get(caller.user)?.includes(team.id)) return team
  const role = roleOf(caller.user, team)
  const latest = role && (await users.byId(caller.user.id))
  if (role && (!latest || ![role, OWNER].includes(roleOf(latest, team) ?? '')))
    refuse('form', caller.t('This page was out of date. Please try again.'))
  return team
}

export function requireRole({ config, caller }: MembershipScope, role: string): void {
  const roles = config.teams ? config.teams.roles : []
  if (!roles.includes(role))
    refuse('role', caller.t('There is no role "{name}".', { name: role.slice(0, 40) }))
}

export function detailsOf({ id, name }: Team, more?: object): Record<string, unknown> {
  return { team: name, teamId: id, ...more }
}

export async function addMember(
  scope: MembershipScope,
  team: Team,
  user: User,
  role: string,
): Promise<User> {
  const { db, caller } = scope
  requireRole(scope, role)
  if (roleOf(user, team))
    refuse('form', caller.t('{name} is in this team already.', { name: user }))
  if (user.teams.length >= MOST_TEAMS)
    refuse('form', caller.t('{name} cannot be in any more teams.', { name: user }))
  await db.insert(teamMembers).values({ teamId: team.id, userId: user.id, role })
  // One that was never used would let them back in after a removal.
  await dropInvitations(scope, team, eq(teamInvitations.emailKey, mailboxOf(user.email)))
  return conclude(scope, 'team.join', 'teamJoin', user, team, role)
}

export async function changeRole(
  scope: MembershipScope,
  team: Team,
  user: User,
  role: string,
): Promise<User> {
  const before = requireMember(scope, team, user)
  if (before === role) return user
  requireRole(scope, role)
  await scope.db.update(teamMembers).set({ role }).where(isMember(team, user))
  if (role !== OWNER) await stepDown(scope, team, user, before)
  return conclude(scope, 'team.role', 'teamRoleChange', user, team, role)
}

export async function removeMember(scope: MembershipScope, team: Team, user: User): Promise<User> {
  const role = requireMember(scope, team, user)
  await scope.db.delete(teamMembers).where(isMember(team, user))
  await stepDown(scope, team, user, role)
  await dropInvitations(scope, team, eq(teamInvitations.emailKey, mailboxOf(user.email)))
  return conclude(scope, 'team.leave', 'teamLeave', user, team, role)
}

/** For an account that is being deleted. In one order, so that two deletions cannot wait for each other. */
export async function leaveAllTeams(scope: MembershipScope, user: User): Promise<void> {
  for (const team of user.teams.toSorted((a, b) => a.id - b.id))
    await removeMember(scope, await lockTeam(scope, team), user)
}

function requireMember({ caller }: MembershipScope, team: Team, user: User): string {
  return (
    roleOf(user, team) ?? refuse('form', caller.t('{name} is not in this team.', { name: user }))
  )
}

/** What they have offered others lapses with the role in which they offered it. */
async function stepDown(
  scope: MembershipScope,
  team: Team,
  user: User,
  formerRole: string,
): Promise<void> {
  if (formerRole === OWNER && !(await hasOwner(scope, team)))
    refuse(
      'form',
      scope.caller.t('{name} is the last owner of {team}. Appoint another, or delete the team.', {
        name: user,
        team: team.name,
      }),
    )
  await dropInvitations(scope, team, eq(teamInvitations.inviterId, user.id))
}

async function dropInvitations({ db }: MembershipScope, team: Team, which: SQL): Promise<void> {
  await db.delete(teamInvitations).where(and(eq(teamInvitations.teamId, team.id), which))
}

async function conclude(
  scope: MembershipScope,
  event: string,
  hook: 'teamJoin' | 'teamRoleChange' | 'teamLeave',
  { id }: User,
  team: Team,
  role: string,
): Promise<User> {
  const user = await lockAccount(scope, id)
  const { user: asking } = scope.caller
  if (asking.id === id) ownChanges.set(asking, [...(ownChanges.get(asking) ?? []), team.id])
  await record(scope, event, user, detailsOf(team, { role }))
  await runHook(scope, hook, user, { team, role })
  return user
}

function isMember(team: Team, user: User): SQL | undefined {
  return and(eq(teamMembers.teamId, team.id), eq(teamMembers.userId, user.id))
}
