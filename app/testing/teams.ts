import type { User } from '../accounts/users/user.ts'
import type { Accounts } from '../api/accounts.ts'
import type { Outcome } from '../shared/outcome.ts'

export async function joinTeams(
  { teams }: Accounts,
  user: User,
  wanted: readonly string[] | Record<string, string>,
): Promise<void> {
  const pairs: [name: string, role?: string][] = Array.isArray(wanted)
    ? wanted.map((name) => [name])
    : Object.entries(wanted)
  for (const [name, role] of pairs) {
    const orThrow = <Result>(outcome: Outcome<Result>): Result => {
      if (outcome.ok) return outcome
      throw new Error(`Cannot put "${user}" in "${name}": ${JSON.stringify(outcome.errors)}`)
    }
    const similar = await teams.list({ search: name, limit: Number.MAX_SAFE_INTEGER })
    const team =
      similar.find((each) => each.name === name) ?? orThrow(await teams.create(name)).team
    if (!user.teams.some(({ id }) => id === team.id)) orThrow(await teams.join(team, user, role))
    else if (role) orThrow(await teams.setRole(team, user, role))
  }
}
