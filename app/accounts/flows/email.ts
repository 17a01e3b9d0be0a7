import { failIfTaken } from '../checks/names.ts'
import { accountSubject, mailCounters } from '../counters.ts'
import type { Outcome } from '../outcome.ts'
import type { Scope } from '../scope.ts'
import type { User } from '../user.ts'
import { tryPassword, wrongPassword } from './authenticate.ts'
import { deadLink, mailLink, openLink, spendLink } from './mailed-links.ts'

/** Asks the new address to confirm, and warns the old one while there is time to object. */
export async function startEmailChange(scope: Scope, user: User, email: string): Promise<User> {
  await scope.links.cancel(user.id, ['change-email'])
  await mailLink(scope, 'change-email', user, email)
  if (user.email) await scope.mail.send('email-changing', user.email, { user, email })
  return scope.users.update(user.id, { pendingEmail: email })
}

export function cancelEmailChange({ db, users, links }: Scope, user: User): Promise<void> {
  return db.transaction(async () => {
    await users.update(user.id, { pendingEmail: null })
    await links.cancel(user.id, ['change-email'])
  })
}

export async function resendConfirmation(scope: Scope, { id }: User): Promise<string | undefined> {
  const { db, users, throttles } = scope
  const found = await users.byId(id)
  if (!found || !unconfirmedAddress(found)) return undefined
  await throttles.count(mailCounters(scope, accountSubject(found), 'verify mail'))
  return db.transaction(async () => {
    const user = await users.lock(id)
    const email = user && unconfirmedAddress(user)
    if (email) await mailLink(scope, user.pendingEmail ? 'change-email' : 'verify', user, email)
    return email
  })
}

export async function confirmEmail(
  scope: Scope,
  token: string,
  password: string,
): Promise<Outcome<{ user: User }>> {
  const { users, links, mail, caller } = scope
  const link = await openLink(scope, 'verify', token)
  if (!link) return deadLink(scope)
  // Otherwise anyone could register with a stranger's address, and have them vouch for it.
  const isOwner = caller.user.id === link.userId || (await tryPassword(scope, link.user, password))
  if (!isOwner) return wrongPassword(scope, 'password')

  return spendLink(scope, link, async (user) => {
    if (link.purpose === 'verify') return users.update(user.id, { emailVerified: true })
    await links.cancel(user.id, ['reset', 'verify'])
    if (user.email) await mail.send('email-changed', user.email, { user, email: link.email })
    return users.setEmail(user, link.email, true)
  }).catch((error: unknown) => failIfTaken(scope, error))
}

function unconfirmedAddress({ pendingEmail, email, emailVerified }: User): string | undefined {
  return pendingEmail ?? (emailVerified ? undefined : (email ?? undefined))
}
