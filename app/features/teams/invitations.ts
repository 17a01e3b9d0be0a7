// An invitation is to an address, and has no token. Whoever has confirmed that address finds it on their page.

import { and, desc, eq, gt, isNull, not, or, type SQL, sql } from 'drizzle-orm'
import { users } from '../../../db/schema.ts'
import { record } from '../../accounts/audit/record.ts'
import { ADMIN_GROUP } from '../../accounts/groups/administrators.ts'
import { memberships } from '../../accounts/groups/tables.ts'
import { checkEmailForm } from '../../accounts/users/names.ts'
import { lockAccount, refuse, transact } from '../../accounts/users/transact.ts'
import type { User } from '../../accounts/users/user.ts'
import { addSeconds } from '../../shared/clock.ts'
import { tidy } from '../../shared/fold.ts'
import { mailboxOf } from '../../shared/mailbox.ts'
import { failureOf, type Outcome } from '../../shared/outcome.ts'
import { invitationCounters } from '../registration/counters.ts'
import { addMember, detailsOf, holdTeam, requireRole, roleOf } from './memberships.ts'
import type { TeamScope } from './scope.ts'
import { OWNER } from './settings.ts'
import { isId, lockTeam, type Team, type TeamRef } from './store.ts'
import { teamInvitations as invitations, teams } from './tables.ts'
import type { TeamChanged } from './teams.ts'

export interface TeamInvitation {
  id: number
  team: Team
  email: string
  role: string
  /** A user name. Null for a command or a script. */
  inviter: string | null
  expiresAt: Date
}

/** It goes the same way whether or not the address has an account. */
export async function invite(
  scope: TeamScope,
  which: TeamRef,
  typed: string,
  role: string,
): Promise<Outcome> {
  const { db, caller, config, clock } = scope
  const email = tidy(typed)
  const failure = failureOf({ email: checkEmailForm(scope, email) })
  if (failure) return failure
  await scope.throttles.count(invitationCounters(scope, email))
  return transact(scope, async () => {
    requireRole(scope, role)
    const team = await holdTeam(scope, which)
    const holder = await scope.users.byNameOrEmail(email)
    if (holder && roleOf(holder, team))
      refuse('email', caller.t('{name} is in this team already.', { name: email }))
    const lifetimeSeconds = config.links.inviteSeconds
    const inviterId = caller.user.id || null
    const offer = { email, role, inviterId, expiresAt: addSeconds(clock(), lifetimeSeconds) }
    const isByAdministrator =
      caller.user.groups.includes(ADMIN_GROUP) && roleOf(caller.user, team) !== OWNER
    // A new id, so that nobody takes a role that their page did not show.
    const emailKey = mailboxOf(email)
    await db
      .delete(invitations)
      .where(and(eq(invitations.teamId, team.id), eq(invitations.emailKey, emailKey)))
    await db.insert(invitations).values({ ...offer, teamId: team.id, emailKey, isByAdministrator })
    const inviter = inviterId ? caller.user.username : null
    await scope.mail.send('team-invitation', email, { team, email, inviter, lifetimeSeconds })
    await record(scope, 'team.invite', undefined, detailsOf(team, { email, role }))
    return {}
  })
}

export function invitationsOf(scope: TeamScope, { id }: TeamRef): Promise<TeamInvitation[]> {
  return listOpen(scope, eq(invitations.teamId, isId(id) ? id : 0))
}

/** Anybody can type an address, so there are none until it is confirmed. */
export async function invitationsTo(scope: TeamScope, user: User): Promise<TeamInvitation[]> {
  if (!user.email || !user.emailVerified) return []
  return listOpen(scope, eq(invitations.emailKey, mailboxOf(user.email)))
}

export function revoke(scope: TeamScope, which: TeamRef, id: number): Promise<Outcome> {
  return transact(scope, async () => {
    await holdTeam(scope, which)
    const { team, email } = await take(scope, id, () => invitationsOf(scope, which))
    await record(scope, 'team.revoke', undefined, detailsOf(team, { email }))
    return {}
  })
}

export function answer(
  scope: TeamScope,
  id: number,
  account: User,
  isAccepted: boolean,
): TeamChanged {
  return transact(scope, async () => {
    const user = await lockAccount(scope, account.id)
    const { team, role } = await take(scope, id, () => invitationsTo(scope, user))
    if (!isAccepted) await record(scope, 'team.decline', user, detailsOf(team))
    else if (!roleOf(user, team)) await addMember(scope, team, user, role)
    return { team }
  })
}

/** It is looked for again once its team is held, because a removal may have made it lapse meanwhile. */
async function take(
  scope: TeamScope,
  id: number,
  candidates: () => Promise<TeamInvitation[]>,
): Promise<TeamInvitation> {
  const find = async (): Promise<TeamInvitation> =>
    (await candidates()).find((each) => each.id === id) ??
    refuse('form', scope.caller.t('This invitation is no longer open.'))
  await lockTeam(scope, (await find()).team)
  const invitation = await find()
  await scope.db.delete(invitations).where(eq(invitations.id, id))
  return invitation
}

function listOpen({ db, clock }: TeamScope, which: SQL): Promise<TeamInvitation[]> {
  const { id, email, role, expiresAt, inviterId, teamId } = invitations
  const isAdministrator = sql`${inviterId} in (select ${memberships.userId} from ${memberships} where ${memberships.groupName} = ${ADMIN_GROUP})`
  const stillMay = and(
    eq(users.status, 'active'),
    or(not(invitations.isByAdministrator), isAdministrator),
  )
  return db
    .select({ id, team: teams, email, role, inviter: users.username, expiresAt })
    .from(invitations)
    .innerJoin(teams, eq(teams.id, teamId))
    .leftJoin(users, eq(users.id, inviterId))
    .where(and(which, gt(expiresAt, clock()), or(isNull(inviterId), stillMay)))
    .orderBy(desc(id))
}
