import { type Column, inArray, is } from 'drizzle-orm'
import { PgColumn } from 'drizzle-orm/pg-core'
import { type RowRule, withKeys } from '../../access/row-rules.ts'
import type { User } from '../../accounts/users/user.ts'
import { SetupError } from '../../shared/setup-error.ts'
import { teams } from './tables.ts'

const rolesByRule = new WeakMap<RowRule, string[]>()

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
  rolesByRule.set(rule, roles)
  return withKeys([{ helper: 'inTeam', column, target: teams }], rule)
}

/** Undefined unless `inTeam` has made it. */
export function rolesIn(rule: RowRule): string[] | undefined {
  return rolesByRule.get(rule)
}

/** No roles stands for any. */
export function teamIdsOf(user: User, roles: string[] = []): number[] {
  return user.teams
    .filter(({ role }) => roles.length === 0 || roles.includes(role))
    .map(({ id }) => id)
}
