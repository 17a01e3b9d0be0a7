import { ADMIN_GROUP, hasAdministrator } from '../../accounts/groups/administrators.ts'
import { setGroups } from '../../accounts/groups/groups.ts'
import { deadLink, takeLink } from '../../accounts/links/mailed-links.ts'
import { lockAccount, refuse, transact } from '../../accounts/users/transact.ts'
import type { User } from '../../accounts/users/user.ts'
import { MINUTE } from '../../shared/clock.ts'
import type { Outcome } from '../../shared/outcome.ts'
import { draftAccount, type NewAccount, storeAccount } from './create.ts'
import type { RegistrationScope } from './scope.ts'

const LIFETIME_SECONDS = 30 * MINUTE

export async function makeSetupLink({
  links,
  siteUrl,
}: Pick<RegistrationScope, 'links' | 'siteUrl'>): Promise<string> {
  const token = await links.issue({ purpose: 'setup' }, LIFETIME_SECONDS)
  return siteUrl.origin + siteUrl.action('setup', { token })
}

/** Makes the first administrator: a new account, or without one the caller. */
export async function setUp(
  scope: RegistrationScope,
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
