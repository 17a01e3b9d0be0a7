import type { Database } from '../../db/drizzle.ts'
import { Audit } from '../accounts/audit/api.ts'
import type { Caller } from '../accounts/users/caller.ts'
import type { Mail } from '../mail/outbox.ts'
import { Accounts } from './accounts.ts'
import type { ApiScope, ApiServices } from './scope.ts'

/**
 * What pages, hooks, seeds and scripts all work with.
 *
 * @example
 * export default async function seed({ accounts }: SiteApi) {
 *   await accounts.create({ username: 'mara' })
 * }
 */
export interface SiteApi {
  db: Database
  accounts: Accounts
  audit: Audit
  mail: Mail
}

export function apiFor(scope: ApiScope): SiteApi {
  return { db: scope.db, accounts: new Accounts(scope), audit: new Audit(scope), mail: scope.mail }
}

/** For code that runs outside of any request. */
export function scopeForOwnCode<Services extends ApiServices>(
  services: Services,
): Services & { caller: Caller } {
  // The command line speaks English.
  const { t } = services.languages.english
  return { ...services, caller: { user: services.users.anonymous, address: '', t } }
}
