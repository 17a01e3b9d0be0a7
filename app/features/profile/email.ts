import { record } from '../../accounts/audit/record.ts'
import {
  deadLink,
  inFixedTime,
  mailLink,
  ownerOf,
  PURPOSES_OF,
  takeLink,
} from '../../accounts/links/mailed-links.ts'
import type { Link } from '../../accounts/links/store.ts'
import { accountSubject, mailCounters } from '../../accounts/throttles/counters.ts'
import { actingAs, refuseImpersonator } from '../../accounts/users/caller.ts'
import { changeAccount, refuse } from '../../accounts/users/transact.ts'
import type { User } from '../../accounts/users/user.ts'
import type { Translating } from '../../shared/languages/phrase.ts'
import { isSameMailbox } from '../../shared/mailbox.ts'
import type { Outcome } from '../../shared/outcome.ts'
import { tryPassword, wrongPassword } from '../passwords/authenticate.ts'
import { claimInvitation } from '../registration/invitations.ts'
import { finishRegistration } from '../registration/register.ts'
import type { ProfileScope } from './scope.ts'
import { storeIdentity } from './update.ts'

export interface EmailVerification {
  /** Not needed while logged on as that account. */
  password?: string
  /** For a waiting registration whose name somebody else has taken meanwhile. */
  username?: string
}

/** Asks the new address to confirm, and warns the old one while there is time to object. */
export async function startEmailChange(
  scope: ProfileScope,
  user: User,
  email: string,
): Promise<User> {
  await scope.links.cancel(user.id, ['change-email'])
  await askNewAddress(scope, user, email)
  if (user.email) await scope.mail.send('email-changing', user.email, { user, email })
  await record(scope, 'email.request', user, { email })
  return scope.users.update(user.id, { pendingEmail: email })
}

export async function cancelEmailChange(scope: ProfileScope, account: User): Promise<void> {
  refuseImpersonator(scope)
  await changeAccount(scope, account, async (user) => {
    if (user.pendingEmail) await record(scope, 'email.cancel', user, { email: user.pendingEmail })
    await scope.links.cancel(user.id, ['change-email'])
    return scope.users.update(user.id, { pendingEmail: null })
  })
}

export async function resendVerification(
  scope: ProfileScope,
  account: User,
): Promise<string | undefined> {
  await scope.throttles.count(mailCounters(scope, accountSubject(account), 'verify mail'))
  const change = changeAccount(scope, account, async (user) => {
    const email = unconfirmedAddress(user)
    if (user.pendingEmail) await askNewAddress(scope, user, user.pendingEmail)
    else if (email) await mailLink(scope, 'verify', email, { user })
    return user
  })
  const outcome = await inFixedTime(change)
  return outcome.ok ? unconfirmedAddress(outcome.user) : undefined
}

/** `isNew` says that the link has finished a registration. */
export async function verifyEmail(
  scope: ProfileScope,
  token: string,
  { password = '', username }: EmailVerification,
): Promise<Outcome<{ user: User; isNew?: boolean }>> {
  const { links, caller } = scope
  const link = await links.find(token, PURPOSES_OF.verify)
  if (link?.purpose === 'register') {
    const outcome = await finishRegistration(scope, link, password, username)
    return outcome.ok ? { ...outcome, isNew: true } : outcome
  }
  const owner = link && (await ownerOf(scope, link))
  if (!owner) return deadLink(scope)
  // Otherwise anyone could register with a stranger's address, and have them vouch for it.
  const isOwner = caller.user.id === owner.id || (await tryPassword(scope, owner, password))
  if (!isOwner) return wrongPassword(scope, 'password')

  const own = actingAs(scope, owner)
  return changeAccount(own, owner, async (user) => {
    if (link.purpose === 'invite') refuseIfAddressChanged(own, user, link)
    else await takeLink(own, link)
    await links.cancel(user.id, ['verify'])
    const email = link.purpose === 'invite' ? user.email : link.email
    return claimInvitation(own, await storeIdentity(own, user, { email, emailVerified: true }))
  })
}

function refuseIfAddressChanged({ caller }: Translating, user: User, link: Link): void {
  if (!isSameMailbox(user.email, link.email))
    refuse('form', caller.t('Your account has just changed. Please log on again.'))
}

/** An address that has an account is told so, and gets no link. The member sees no difference. */
async function askNewAddress(scope: ProfileScope, user: User, email: string): Promise<void> {
  const holder = await scope.users.byNameOrEmail(email)
  if (holder?.email && holder.id !== user.id)
    await scope.mail.send('address-known', holder.email, { user: holder })
  else await mailLink(scope, 'change-email', email, { user })
}

function unconfirmedAddress({ pendingEmail, email, emailVerified }: User): string | undefined {
  return pendingEmail ?? (emailVerified ? undefined : (email ?? undefined))
}
