import type { SiteFlags } from '../site.ts'
import { printList } from '../table.ts'
import { orFail, requireUser, withAccounts } from './with-accounts.ts'

export function add(name: string, flags: SiteFlags): Promise<void> {
  return withAccounts(flags, async ({ groups }) => {
    console.log(`Added the group ${orFail(await groups.create(name)).name}.`)
  })
}

export function remove(name: string, flags: SiteFlags): Promise<void> {
  return withAccounts(flags, async ({ groups }) => {
    console.log(`Removed the group ${orFail(await groups.remove(name)).name}.`)
  })
}

export function list(flags: SiteFlags & { json?: boolean }): Promise<void> {
  return withAccounts(flags, async ({ groups }) => printList(await groups.list(), flags))
}

export function move(
  method: 'join' | 'leave',
  group: string,
  name: string,
  flags: SiteFlags,
): Promise<void> {
  return withAccounts(flags, async (accounts) => {
    const { user } = orFail(await accounts.groups[method](group, await requireUser(accounts, name)))
    console.log(`${user} is in: ${user.groups.join(', ') || 'no group'}.`)
  })
}
