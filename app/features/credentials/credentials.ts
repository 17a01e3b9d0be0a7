// What passkeys, tokens and the like have in common: who may change them, who is told, and that one must remain.

import { record } from '../../accounts/audit/record.ts'
import type { AuditScope } from '../../accounts/audit/scope.ts'
import { refuseImpersonator } from '../../accounts/users/caller.ts'
import { lockAccount, refuse, transact } from '../../accounts/users/transact.ts'
import { StoredUser, type User } from '../../accounts/users/user.ts'
import type { Mail } from '../../mail/outbox.ts'
import { type Phrase, phrase } from '../../shared/languages/phrase.ts'
import type { Outcome } from '../../shared/outcome.ts'
import type { CredentialScope } from './scope.ts'

/** Of passkeys, and of API tokens, for one account. */
export const MAX_PER_ACCOUNT = 50

/** An audit event, and what the account's owner is told of it. */
export interface Notice {
  event: string
  text: Phrase
}

const DROPPED: Notice = {
  event: 'credentials.drop',
  text: phrase(
    'Your address had not been confirmed, so the reset has also removed any passkeys, authenticator app, linked accounts and tokens.',
  ),
}

export function changeCredentials<Result extends object>(
  scope: Pick<CredentialScope, 'caller' | 'db' | 'users'>,
  account: User,
  work: (latest: User) => Promise<Result>,
): Promise<Outcome<Result>> {
  refuseImpersonator(scope)
  return transact(scope, async () => {
    const latest = await lockAccount(scope, account.id)
    // A request that was under way during a reset must not give the old holder a new way in.
    if (!StoredUser.samePassword(account, latest))
      refuse('form', scope.caller.t('Your account has just changed. Please log on again.'))
    return work(latest)
  })
}

/** Writes the audit entry, and mails the owner, who may not be the one who did it. */
export async function announce(
  scope: AuditScope & { mail: Mail },
  user: User,
  { event, text: [change] }: Notice,
  details: { name?: string } = {},
): Promise<void> {
  await record(scope, event, user, details)
  if (user.email)
    await scope.mail.send('security-changed', user.email, { user, change, ...details })
}

/** Call it after the removal, inside `changeCredentials`. */
export async function requireLogonMethod(
  { credentials, caller }: Pick<CredentialScope, 'caller' | 'credentials'>,
  user: User,
): Promise<void> {
  if (user.hasPassword) return
  for (const kind of credentials) if (await kind.canLogOn?.(user)) return
  refuse('form', caller.t('This is your only way to log on. Add another first.'))
}

/** For an account whose address has turned out to be somebody else's. Call it inside `transact`. */
export async function dropCredentials(
  scope: Pick<CredentialScope, 'auditLog' | 'caller' | 'credentials' | 'mail'>,
  user: User,
): Promise<void> {
  let count = 0
  for (const kind of scope.credentials) count += (await kind.removeAll?.(user)) ?? 0
  if (count > 0) await announce(scope, user, DROPPED)
}
