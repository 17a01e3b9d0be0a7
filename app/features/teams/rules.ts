import { type Column, inArray, is } from 'drizzle-orm'
import { PgColumn } from 'drizzle-orm/pg-core'
import { keysIn, type RowRule, withKeys } from '../../access/row-rules.ts'
import type { User } from '../../accounts/users/user.ts'
import { SetupError } from '../../shared/setup-error.ts'
import { teams } from './tables.ts'

/**
 * The rows of the member's teams. With roles, only of those teams in which they have one of them.
 *
 * @example
 * read: inTeam(invoices.teamId),
 * write: inTeam(invoices.teamId, 'owner', 'billing'),
 */
export function inTeam(column: Column, ...roles: string[]): RowRule {
  if (!is(column, PgColumn))
    throw new SetupError('inTeam needs a column first, as in inTeam(tickets.teamId).')
  const rule: RowRule = ({ user }) => {
    const ids = teamIdsOf(user, roles)
    return ids.length > 0 && inArray(column, ids)
  }
  return withKeys([{ helper: 'inTeam', column, target: teams, roles }], rule)
}

/** The member's teams in which they have the roles that a rule insists on. */
export function teamIdsUnder(rule: RowRule, user: User): number[] {
  const demands = keysIn(rule)
    .filter(({ isOptional }) => !isOptional)
    .map(({ roles }) => teamIdsOf(user, roles))
  return teamIdsOf(user).filter((id) => demands.every((ids) => ids.includes(id)))
}

/** No roles stands for any. */
export function teamIdsOf(user: User, roles: string[] = []): number[] {
  return user.teams
    .filter(({ role }) => roles.length === 0 || roles.includes(role))
    .map(({ id }) => id)
}
