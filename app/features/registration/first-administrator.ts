import type { User } from '../../accounts/users/user.ts'
import { MINUTE } from '../../shared/clock.ts'
import type { Outcome } from '../../shared/outcome.ts'
import type { Scope } from '../../portal/services.ts'
import { ADMIN_GROUP, hasAdministrator, lockAccount, refuse, transact } from '../../accounts/users/transact.ts'
import { draftAccount, type NewAccount, storeAccount } from './create.ts'
import { setGroups } from '../../accounts/groups/groups.ts'
import { deadLink, takeLink } from '../../accounts/links/mailed-links.ts'

const LIFETIME_SECONDS = 30 * MINUTE

export async function makeSetupLink({ links, siteUrl }: Scope): Promise<string> {
  const token = await links.issue({ purpose: 'setup' }, LIFETIME_SECONDS)
  return siteUrl.origin + siteUrl.action('setup', { token })
}

/** Makes the first administrator: a new account, or without one the caller. */
export async function setUp(
  scope: Scope,
  token: string,
  account?: NewAccount,
): Promise<Outcome<{ user: User }>> {
  const link = await scope.links.find(token, ['setup'])
  if (!link) return deadLink(scope)
  const drafted = account && (await draftAccount(scope, { ...account, groups: [ADMIN_GROUP] }))
  if (drafted && !drafted.ok) return drafted

  return transact(scope, async () => {
    await scope.groups.lock(ADMIN_GROUP)
    if (await hasAdministrator(scope))
      refuse('token', scope.caller.t('This site has an administrator already.'))
    await takeLink(scope, link)
    if (drafted) return { user: await storeAccount(scope, drafted.draft, 'account.create') }
    const member = await lockAccount(scope, scope.caller.user.id)
    return { user: await setGroups(scope, member, [...member.groups, ADMIN_GROUP]) }
  })
}
