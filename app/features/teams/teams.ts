import { eq } from 'drizzle-orm'
import { record } from '../../accounts/audit/record.ts'
import { runHook } from '../../accounts/users/hooks.ts'
import { UNPRINTABLE } from '../../accounts/users/names.ts'
import { lockAccount, refuse, transact, unlessReferredTo } from '../../accounts/users/transact.ts'
import type { User } from '../../accounts/users/user.ts'
import { tidy } from '../../shared/fold.ts'
import type { Translating } from '../../shared/languages/phrase.ts'
import type { Outcome } from '../../shared/outcome.ts'
import { addMember, detailsOf, holdTeam } from './memberships.ts'
import type { TeamScope } from './scope.ts'
import { OWNER } from './settings.ts'
import type { Team, TeamRef } from './store.ts'
import { teams } from './tables.ts'

const LONGEST_NAME = 100

export type TeamChanged = Promise<Outcome<{ team: Team }>>

export function createTeam(scope: TeamScope, typed: string, account?: User): TeamChanged {
  return transact(scope, async () => {
    const values = { name: nameFrom(scope, typed), createdAt: scope.clock() }
    const owner = account && (await lockAccount(scope, account.id))
    // As after a double click.
    if (owner?.teams.some(({ name, role }) => name === values.name && role === OWNER))
      refuse('name', scope.caller.t('{name} has a team of this name already.', { name: owner }))
    const [team] = await scope.db.insert(teams).values(values).returning()
    if (!team) throw new Error('The database did not take the team.')
    await record(scope, 'team.create', undefined, detailsOf(team))
    await runHook(scope, 'teamCreate', owner ?? scope.caller.user, { team })
    if (owner) await addMember(scope, team, owner, OWNER)
    return { team }
  })
}

export function renameTeam(scope: TeamScope, which: TeamRef, typed: string): TeamChanged {
  return transact(scope, async () => {
    const before = await holdTeam(scope, which)
    const team = { ...before, name: nameFrom(scope, typed) }
    if (team.name === before.name) return { team }
    await scope.db.update(teams).set({ name: team.name }).where(eq(teams.id, team.id))
    await record(scope, 'team.rename', undefined, detailsOf(team, { from: before.name }))
    return { team }
  })
}

export function deleteTeam(scope: TeamScope, which: TeamRef): TeamChanged {
  const deleting = transact(scope, async () => {
    const team = await holdTeam(scope, which)
    await runHook(scope, 'teamDelete', scope.caller.user, { team })
    await record(scope, 'team.delete', undefined, detailsOf(team))
    await scope.db.delete(teams).where(eq(teams.id, team.id))
    return { team }
  })
  return unlessReferredTo(
    deleting,
    scope.caller.t('This cannot be deleted while other records refer to it.'),
  )
}

function nameFrom({ caller: { t } }: Translating, typed: string): string {
  const name = tidy(typed.slice(0, 10 * LONGEST_NAME))
  if (!/[^\p{Z}\p{C}\p{DI}]/u.test(name)) refuse('name', t('This field is required.'))
  if ([...name].length > LONGEST_NAME)
    refuse('name', t('Use at most {count} characters.', { count: LONGEST_NAME }))
  return UNPRINTABLE.test(name) ? refuse('name', t('This is not valid.')) : name
}
