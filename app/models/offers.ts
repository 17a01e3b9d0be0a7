// Which rows, users and teams a field may be set to.

import { type Column, eq, inArray, isNull, type SQL, sql } from 'drizzle-orm'
import { publicUsers as users } from '../../db/schema.ts'
import { type Answer, combine, join } from '../access/row-rules.ts'
import { ADMIN_GROUP } from '../accounts/groups/administrators.ts'
import { memberships } from '../accounts/groups/tables.ts'
import { teamIdsOf, teamIdsUnder } from '../features/teams/rules.ts'
import { teamMembers, teams } from '../features/teams/tables.ts'
import { fold } from '../shared/fold.ts'
import { Access } from './access.ts'
import { listOf, type Operation, relatedTo } from './definition.ts'
import type { Field } from './field.ts'
import type { AnyRow } from './options.ts'

/** What a choice is made for. */
export interface Occasion {
  operation: Operation
  /** The row's team: null if it has none, and undefined while that is not known. */
  team?: unknown
}

export function occasionOf(
  { definition }: Access,
  row: AnyRow | undefined,
  values?: AnyRow,
): Occasion {
  const team = definition.team && { ...row, ...values }[definition.team.key]
  return { operation: row ? 'update' : 'create', team }
}

export function offeredBy(field: Field, access: Access, { operation, team }: Occasion): Answer {
  if (field.type === 'team') {
    const ids = teamsFor(access, operation, field)
    return ids === 'all' || (ids.length > 0 && inArray(teams.id, ids))
  }
  const related = relatedTo(field)
  if (!related) return offeredUsers(field, access, team)
  const column = team === undefined ? undefined : related.team?.column
  return join('and', [
    new Access(related, access.asker).allows('read'),
    // A row without a team is everybody's.
    column && join('or', [isNull(column), team !== null && eq(column, team)]),
  ])
}

/** The team that a new row gets without asking, because its writer could put it in no other. */
export function onlyTeamFor(access: Access): number | undefined {
  const { team } = access.definition
  const ids = team?.isRequired ? teamsFor(access, 'create', team) : []
  return ids !== 'all' && ids.length === 1 ? ids[0] : undefined
}

/** Only somebody who may read and write any team's rows is offered every team. */
function teamsFor(access: Access, operation: Operation, field: Field): number[] | 'all' {
  const { definition, asker } = access
  const isOwnTeam = field === definition.team
  const mayAll = (): boolean => access.allows('read') === true && access.allows(operation) === true
  if (asker.isUnrestricted || (isOwnTeam && mayAll())) return 'all'
  if (!isOwnTeam) return asker.user.groups.includes(ADMIN_GROUP) ? 'all' : teamIdsOf(asker.user)
  return teamIdsUnder(definition.rules[operation], field.column, asker.visit)
}

function offeredUsers(field: Field, access: Access, team: unknown): Answer {
  if (access.asker.isUnrestricted) return true
  return join('and', [chosenUsers(field, access, team), eq(users.status, 'active')])
}

/** A picker lists its accounts by name, so without `among` it offers only those whom the reader knows of. */
function chosenUsers({ options: { among } }: Field, access: Access, team: unknown): Answer {
  const { user, visit } = access.asker
  if (typeof among === 'string')
    return isListed(memberships.userId, eq(memberships.groupName, fold(among)))
  if (among) return combine('or', listOf(among), visit)
  const { team: teamField } = access.definition
  if (!teamField || team === null) return user.groups.includes(ADMIN_GROUP) || eq(users.id, user.id)
  if (team !== undefined) return isListed(teamMembers.userId, eq(teamMembers.teamId, Number(team)))
  const ids = teamsFor(access, 'create', teamField)
  return isListed(teamMembers.userId, ids === 'all' ? sql`true` : inArray(teamMembers.teamId, ids))
}

function isListed(userId: Column, condition: SQL): SQL {
  return sql`${users.id} in (select ${userId} from ${userId.table} where ${condition})`
}
