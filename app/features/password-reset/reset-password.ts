import { record } from '../../accounts/audit/record.ts'
import { deadLink, mailLink, takeLink } from '../../accounts/links/mailed-links.ts'
import { accountSubject } from '../../accounts/throttles/counters.ts'
import { actingAs } from '../../accounts/users/caller.ts'
import { changeAccount, refuse } from '../../accounts/users/transact.ts'
import type { User } from '../../accounts/users/user.ts'
import { failureOf, type Outcome } from '../../shared/outcome.ts'
import { linkOf } from '../../sources/links.ts'
import { recheck } from '../../sources/reading.ts'
import { hashFor } from '../../sources/writing.ts'
import { dropCredentials } from '../credentials/credentials.ts'
import { endOtherSessions, storePassword } from '../passwords/change.ts'
import { checkNewPassword, type NewPassword } from '../passwords/rules.ts'
import { claimInvitation } from '../registration/invitations.ts'
import { mailOnRequest } from './mail-on-request.ts'
import type { PasswordResetScope, ResetRequestScope } from './scope.ts'

export function requestReset(scope: ResetRequestScope, nameOrEmail: string): Promise<void> {
  return mailOnRequest(scope, nameOrEmail, 'reset mail', (user) => sendReset(scope, user))
}

export async function sendReset(
  scope: ResetRequestScope,
  account: User,
): Promise<Outcome<{ user: User }>> {
  const { t } = scope.caller
  const inSource = await recheck(scope, account)
  if (!inSource.ok) return inSource
  return changeAccount(scope, account, async (user) => {
    const link = await linkOf(scope, user)
    if (link && !link.source.writer)
      refuse('form', t('This is managed elsewhere, and cannot be changed here.'))
    if (!user.email) refuse('form', t('This account has no email address.'))
    if (user.status === 'suspended') refuse('form', t('This account is suspended.'))
    await mailLink(scope, 'reset', user.email, { user })
    await record(scope, 'password.request', user)
    return user
  })
}

export async function resetPassword(
  scope: PasswordResetScope,
  token: string,
  form: NewPassword,
): Promise<Outcome<{ user: User }>> {
  const { users, links, throttles } = scope
  const link = await links.find(token, ['reset'])
  const owner = link && (await users.byId(link.userId ?? 0))
  // A new email in the account's source ends the link.
  if (!owner || !(await recheck(scope, owner)).ok) return deadLink(scope)
  const failure = failureOf(await checkNewPassword(scope, form, owner))
  if (failure) return failure

  const hash = await hashFor(scope, owner, form.password)
  const outcome = await changeAccount(scope, owner, async (user) => {
    await takeLink(scope, link)
    // Whoever set these up may have registered with an address that was not theirs.
    if (!user.emailVerified) await dropCredentials(actingAs(scope, user), user)
    // The link reached its owner, which is all that verifying an address proves.
    await users.update(user.id, { emailVerified: true })
    await links.cancelAll(user.id)
    await endOtherSessions(scope, user)
    const own = actingAs(scope, user)
    const changed = await storePassword(own, user, hash, 'password.reset')
    return user.emailVerified ? changed : claimInvitation(own, changed)
  })
  if (outcome.ok) await throttles.clearAllOf(accountSubject(owner))
  return outcome
}
