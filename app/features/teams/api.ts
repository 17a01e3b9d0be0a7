import { passes } from '../../access/visit.ts'
import { ADMIN_GROUP } from '../../accounts/groups/administrators.ts'
import { type Changed, changeAccount } from '../../accounts/users/transact.ts'
import type { User } from '../../accounts/users/user.ts'
import type { Outcome } from '../../shared/outcome.ts'
import { SetupError } from '../../shared/setup-error.ts'
import type { Slice } from '../../shared/slice.ts'
import {
  answer,
  invitationsOf,
  invitationsTo,
  invite,
  revoke,
  type TeamInvitation,
} from './invitations.ts'
import { addMember, changeRole, holdTeam, removeMember, roleOf } from './memberships.ts'
import type { TeamScope } from './scope.ts'
import { OWNER, type TeamSettings } from './settings.ts'
import {
  countTeams,
  findTeam,
  listTeams,
  type Team,
  type TeamFilter,
  type TeamRef,
} from './store.ts'
import { createTeam, deleteTeam, renameTeam, type TeamChanged } from './teams.ts'

/** `accounts.teams`. It does as it is told. `findOwn` and `mayCreate` say what the asker may do. */
export class Teams {
  readonly #given: TeamScope

  constructor(scope: TeamScope) {
    this.#given = scope
  }

  /** Every role, with `owner` last. */
  get roles(): readonly string[] {
    return this.#settings.roles
  }

  find(id: number): Promise<Team | undefined> {
    return findTeam(this.#scope, id)
  }

  /** Only if the asker is in it, or is an administrator. Those and its owners may manage it. */
  async findOwn(id: number): Promise<(Team & { mayManage: boolean }) | undefined> {
    const role = roleOf(this.#scope.caller.user, { id })
    const team = role || this.#isAdministrator ? await this.find(id) : undefined
    return team && { ...team, mayManage: role === OWNER || this.#isAdministrator }
  }

  /** Whether the asker may make one, by the config's `teams.create`. */
  mayCreate(): boolean {
    const visit = this.#scope.visit?.()
    return !visit || this.#isAdministrator || passes(this.#settings.create, visit)
  }

  /** By name, and 50 of them, unless told. Each has its number of `members`. */
  list(query: TeamFilter & Slice = {}): Promise<(Team & { members: number })[]> {
    return listTeams(this.#scope, query)
  }

  count(filter: TeamFilter = {}): Promise<number> {
    return countTeams(this.#scope, filter)
  }

  /** Without an owner, it waits for one to be added or invited. */
  create(name: string, owner?: User): TeamChanged {
    return createTeam(this.#scope, name, owner)
  }

  rename(team: TeamRef, name: string): TeamChanged {
    return renameTeam(this.#scope, team, name)
  }

  /** Its members keep their accounts. The site's foreign keys say what becomes of its rows. */
  delete(team: TeamRef): TeamChanged {
    return deleteTeam(this.#scope, team)
  }

  /** By name, and 50 of them, unless told. */
  async members(team: TeamRef, slice?: Slice): Promise<{ user: User; role: string }[]> {
    const users = await this.#scope.users.list({ ...slice, teamId: team.id ?? 0 })
    return users.map((user) => ({ user, role: roleOf(user, team) ?? '' }))
  }

  /** Adds a member without asking them. By default in the first role. */
  join(team: TeamRef, user: User, role = this.#usualRole): Changed {
    return this.#change(team, user, (held, latest) => addMember(this.#scope, held, latest, role))
  }

  setRole(team: TeamRef, user: User, role: string): Changed {
    return this.#change(team, user, (held, latest) => changeRole(this.#scope, held, latest, role))
  }

  /** Somebody who is removed by another person is told by mail. */
  leave(team: TeamRef, user: User): Changed {
    const { caller, mail } = this.#scope
    return this.#change(team, user, async (held, latest) => {
      const left = await removeMember(this.#scope, held, latest)
      if (left.email && left.emailVerified && ![0, left.id].includes(caller.user.id))
        await mail.send('team-removal', left.email, { team: held, user: left })
      return left
    })
  }

  /** Mails an invitation, which replaces this team's older one to that address. It opens no account. */
  invite(team: TeamRef, email: string, role = this.#usualRole): Promise<Outcome> {
    return invite(this.#scope, team, email, role)
  }

  /** Those that are open, the newest first. */
  invitations(team: TeamRef): Promise<TeamInvitation[]> {
    return invitationsOf(this.#scope, team)
  }

  /** Those that are open to this user's address, if it is confirmed. */
  invitationsTo(user: User): Promise<TeamInvitation[]> {
    return invitationsTo(this.#scope, user)
  }

  revoke(team: TeamRef, invitationId: number): Promise<Outcome> {
    return revoke(this.#scope, team, invitationId)
  }

  accept(invitationId: number, user: User): TeamChanged {
    return answer(this.#scope, invitationId, user, true)
  }

  decline(invitationId: number, user: User): TeamChanged {
    return answer(this.#scope, invitationId, user, false)
  }

  #change(team: TeamRef, user: User, work: (held: Team, latest: User) => Promise<User>): Changed {
    const scope = this.#scope
    return changeAccount(scope, user, async (latest) => work(await holdTeam(scope, team), latest))
  }

  get #usualRole(): string {
    return this.roles[0] ?? OWNER
  }

  get #isAdministrator(): boolean {
    return this.#scope.caller.user.groups.includes(ADMIN_GROUP)
  }

  get #settings(): Exclude<TeamSettings['teams'], false> {
    return this.#given.config.teams || refuseWhileOff()
  }

  get #scope(): TeamScope {
    return this.#given.config.teams ? this.#given : refuseWhileOff()
  }
}

function refuseWhileOff(): never {
  throw new SetupError('Teams are off. Add teams: true to the config.')
}
