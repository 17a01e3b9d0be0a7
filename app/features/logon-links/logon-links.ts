import { record } from '../../accounts/audit/record.ts'
import { deadLink, mailLink, takeLink } from '../../accounts/links/mailed-links.ts'
import { strangerCounters } from '../../accounts/throttles/counters.ts'
import { changeAccount } from '../../accounts/users/transact.ts'
import type { User } from '../../accounts/users/user.ts'
import type { Outcome } from '../../shared/outcome.ts'
import { recheck } from '../../sources/reading.ts'
import { mailOnRequest } from '../password-reset/mail-on-request.ts'
import { sendReset } from '../password-reset/reset-password.ts'
import type { LogonLinkScope } from './scope.ts'

export async function requestLogonLink(
  scope: LogonLinkScope,
  nameOrEmail: string,
  next?: string,
): Promise<void> {
  if (!scope.config.logonLinks) return
  await mailOnRequest(scope, nameOrEmail, 'logon mail', async (account) => {
    if (!(await recheck(scope, account)).ok) return
    // Whoever registered with an unconfirmed address may not be its owner, and would keep their
    // password. A reset proves the address and shuts them out.
    if (!account.emailVerified) return void (await sendReset(scope, account))
    await changeAccount(scope, account, async (user) => {
      if (!user.email || !user.emailVerified || user.status !== 'active') return user
      await mailLink(scope, 'logon', user.email, { user, next: scope.siteUrl.local(next) })
      await record(scope, 'logon.request', user)
      return user
    })
  })
}

/** Spends the link, and the account's other logon links with it. */
export async function spendLogonLink(
  scope: LogonLinkScope,
  token: string,
): Promise<Outcome<{ user: User }>> {
  const { config, links, users } = scope
  const link = config.logonLinks ? await links.find(token, ['logon']) : undefined
  const owner = link && (await users.byId(link.userId ?? 0))
  // A new email in the account's source ends the link.
  if (!owner || !(await recheck(scope, owner)).ok) {
    await scope.throttles.count(strangerCounters(scope))
    await record(scope, 'logon.fail', owner, { way: 'link' })
    return deadLink(scope)
  }
  return changeAccount(scope, owner, async (user) => {
    await takeLink(scope, link)
    await links.cancel(user.id, ['logon'])
    return user
  })
}
