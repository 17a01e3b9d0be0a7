import type { Database } from '../../db/drizzle.ts'
import type { Transactions } from '../../db/transactions.ts'
import type { Clock } from './clock.ts'
import type { Languages } from './languages/languages.ts'
import type { Log } from './log.ts'
import type { Keyring } from './secrets/keyring.ts'
import type { SiteUrl } from './site-url.ts'

/** What every part of a site may need. There is one set for each portal. */
export interface SharedServices {
  db: Database
  transactions: Transactions
  clock: Clock
  log: Log
  keyring: Keyring
  siteUrl: SiteUrl
  languages: Languages
}

/** For a subject's scope, which names what its functions may touch. */
export type Uses<Name extends keyof SharedServices> = Pick<SharedServices, Name>
