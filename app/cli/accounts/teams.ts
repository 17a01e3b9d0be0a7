import type { Accounts } from '../../api/accounts.ts'
import type { Team } from '../../features/teams/store.ts'
import { fold } from '../../shared/fold.ts'
import { isSameMailbox } from '../../shared/mailbox.ts'
import { SetupError } from '../../shared/setup-error.ts'
import type { SiteFlags } from '../site.ts'
import { printList } from '../table.ts'
import { orFail, requireUser, withAccounts } from './with-accounts.ts'

type ListFlags = SiteFlags & { json?: boolean }

const ALL = { limit: Number.MAX_SAFE_INTEGER }

export function add(name: string, flags: SiteFlags & { owner?: string }): Promise<void> {
  return withAccounts(flags, async (accounts) => {
    const owner = flags.owner === undefined ? undefined : await requireUser(accounts, flags.owner)
    const { team } = orFail(await accounts.teams.create(name, owner))
    console.log(`Added the team ${team.name}, with the id ${team.id}.`)
  })
}

export function list(flags: ListFlags & { search?: string }): Promise<void> {
  return withAccounts(flags, async ({ teams }) =>
    printList(await teams.list({ ...ALL, search: flags.search }), flags),
  )
}

export function members(name: string, flags: ListFlags): Promise<void> {
  return withTeam(name, flags, async (team, { teams }) => {
    const all = await teams.members(team, ALL)
    printList(
      all.map(({ user: { username, email }, role }) => ({ username, email, role })),
      flags,
    )
  })
}

export function rename(old: string, name: string, flags: SiteFlags): Promise<void> {
  return withTeam(old, flags, async (team, { teams }) => {
    console.log(`${team.name} is now ${orFail(await teams.rename(team, name)).team.name}.`)
  })
}

export function remove(name: string, flags: SiteFlags & { yes?: boolean }): Promise<void> {
  return withTeam(name, flags, async (team, { teams }) => {
    if (!flags.yes)
      throw new SetupError(`This deletes ${team.name} and its rows for good. Add --yes to do it.`)
    console.log(`Deleted the team ${orFail(await teams.delete(team)).team.name}.`)
  })
}

export function move(
  method: 'join' | 'setRole' | 'leave',
  name: string,
  username: string,
  flags: SiteFlags & { role?: string },
): Promise<void> {
  return withTeam(name, flags, async (team, accounts) => {
    const { teams } = accounts
    const { role = teams.roles[0] ?? '' } = flags
    const { user } = orFail(await teams[method](team, await requireUser(accounts, username), role))
    const all = user.teams.map((each) => `${each.name} (${each.role})`)
    console.log(`${user} is in: ${all.join(', ') || 'no team'}.`)
  })
}

export function invite(
  name: string,
  email: string,
  flags: SiteFlags & { role?: string },
): Promise<void> {
  return withTeam(name, flags, async (team, { teams }) => {
    orFail(await teams.invite(team, email, flags.role))
    console.log(`${email} is invited to ${team.name}.`)
  })
}

export function invitations(name: string, flags: ListFlags): Promise<void> {
  return withTeam(name, flags, async (team, { teams }) => {
    const open = await teams.invitations(team)
    printList(
      open.map(({ team: _, ...invitation }) => invitation),
      flags,
    )
  })
}

export function revoke(name: string, email: string, flags: SiteFlags): Promise<void> {
  return withTeam(name, flags, async (team, { teams }) => {
    const open = (await teams.invitations(team)).find((each) => isSameMailbox(each.email, email))
    if (!open) throw new SetupError(`${team.name} has no open invitation to ${email}.`)
    orFail(await teams.revoke(team, open.id))
    console.log(`The invitation to ${email} is revoked.`)
  })
}

/** A number is always an id, so that nobody can name their team after another's. */
function withTeam(
  text: string,
  flags: SiteFlags,
  work: (team: Team, accounts: Accounts) => Promise<void>,
): Promise<void> {
  return withAccounts(flags, async (accounts) => {
    const { teams } = accounts
    const found = /^\d+$/.test(text)
      ? [(await teams.find(Number(text))) ?? []].flat()
      : (await teams.list({ ...ALL, search: text })).filter(({ name }) => fold(name) === fold(text))
    const [team, other] = found
    if (!team)
      throw new SetupError(
        `There is no team "${text}". "portico team list" shows those that there are.`,
      )
    if (other)
      throw new SetupError(
        `Several teams are called "${text}". Give an id: ${found.map(({ id }) => id).join(', ')}.`,
      )
    await work(team, accounts)
  })
}
