// What the ways in have in common: who may change them, who is told, and that one must remain.

import { eq } from 'drizzle-orm'
import { apiTokens, passkeys, providerLinks, totpSecrets } from '../../../db/schema.ts'
import { StoredUser, type User } from '../../accounts/users/user.ts'
import type { Provider } from '../../settings.ts'
import { phrase } from '../../shared/languages/phrase.ts'
import { refuseImpersonator } from '../impersonation/impersonation.ts'
import type { Outcome } from '../../shared/outcome.ts'
import { record } from '../../accounts/audit/record.ts'
import type { Scope } from '../../portal/services.ts'
import { lockAccount, refuse, transact } from '../../accounts/users/transact.ts'

/** Of passkeys, and of API tokens, for one account. */
export const MOST_OF_A_KIND = 50

/** What the owner is told of each event. */
const NOTICES = {
  'totp.enable': phrase('An authenticator app was set up for your account.'),
  'totp.disable': phrase('Your authenticator app was turned off.'),
  'totp.clear': phrase('An administrator has removed your authenticator app.'),
  'totp.renew': phrase('New recovery codes were made for your account.'),
  'totp.recover': phrase('One of your recovery codes was used.'),
  'passkey.add': phrase('The passkey "{name}" was added to your account.'),
  'passkey.remove': phrase('The passkey "{name}" was removed from your account.'),
  'provider.link': phrase('Your account was linked to one at {name}.'),
  'provider.unlink': phrase('Your account is no longer linked to {name}.'),
  'credentials.drop': phrase(
    'Your address had not been confirmed, so the reset has also removed any passkeys, authenticator app, linked accounts and tokens.',
  ),
  'token.create': phrase('The API token "{name}" was made for your account.'),
}

export type CredentialEvent = keyof typeof NOTICES

export function changeCredentials<Result extends object>(
  scope: Scope,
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
  scope: Scope,
  event: CredentialEvent,
  user: User,
  details: { name?: string } = {},
): Promise<void> {
  await record(scope, event, user, details)
  const [change] = NOTICES[event]
  if (user.email)
    await scope.mail.send('security-changed', user.email, { user, change, ...details })
}

export function passkeysAreOn({ config, siteUrl }: Scope): boolean {
  return config.passkeys && siteUrl.allowsPasskeys
}

/** Links are kept by issuer, so a provider that is renamed keeps them and one that is replaced does not. */
export function issuerOf(provider: Provider): string {
  return new URL(provider.issuer).href
}

/** Call it after the removal, inside `changeCredentials`. A way that is switched off does not count. */
export async function requireWayIn(scope: Scope, user: User): Promise<void> {
  const { db, config, caller } = scope
  if (user.hasPassword || (config.logonLinks && user.emailVerified)) return
  if (passkeysAreOn(scope) && (await db.$count(passkeys, eq(passkeys.userId, user.id))) > 0) return
  const links = await db.select().from(providerLinks).where(eq(providerLinks.userId, user.id))
  const issuers = Object.values(config.providers).map(issuerOf)
  if (links.some(({ issuer }) => issuers.includes(issuer))) return
  refuse('form', caller.t('This is your only way to log on. Add another first.'))
}

/** For an account whose address has turned out to be somebody else's. Call it inside `transact`. */
export async function dropCredentials(scope: Scope, user: User): Promise<void> {
  let count = 0
  for (const table of [totpSecrets, passkeys, providerLinks, apiTokens]) {
    count += (await scope.db.delete(table).where(eq(table.userId, user.id)).returning()).length
  }
  await scope.users.update(user.id, { hasTotp: false })
  if (count > 0) await announce(scope, 'credentials.drop', user)
}
