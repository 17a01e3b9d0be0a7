import { type Column, inArray, is } from 'drizzle-orm'
import { PgColumn } from 'drizzle-orm/pg-core'
import { combine, keysIn, partsOf, type RowRule, withKeys } from '../../access/row-rules.ts'
import type { Visit } from '../../access/visit.ts'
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

/** The member's teams that could stand in this column of a row that passes one of the rules. */
export function teamIdsUnder(rules: readonly RowRule[], column: Column, visit: Visit): number[] {
  const admits = (rule: RowRule, id: number): boolean => {
    const parts = partsOf(rule)
    if (parts?.operator === 'and') return parts.rules.every((each) => admits(each, id))
    if (parts) return parts.rules.some((each) => admits(each, id))
    const roles = keysIn(rule).find((key) => key.column === column)?.roles
    return roles
      ? teamIdsOf(visit.user, roles).includes(id)
      : combine('or', [rule], visit) !== false
  }
  return teamIdsOf(visit.user).filter((id) => rules.some((rule) => admits(rule, id)))
}

/** No roles stands for any. */
export function teamIdsOf(user: User, roles: string[] = []): number[] {
  return user.teams
    .filter(({ role }) => roles.length === 0 || roles.includes(role))
    .map(({ id }) => id)
}
