import { resolve } from 'node:path'
import type { Connection } from '../../db/connection.ts'
import type { Database } from '../../db/drizzle.ts'
import type { Transactions } from '../../db/transactions.ts'
import { Rules } from '../access/rules.ts'
import type { User } from '../accounts/users/user.ts'
import type { Settings } from '../settings.ts'
import type { SiteUrl } from '../shared/site-url.ts'
import type { Languages } from '../shared/languages/languages.ts'
import type { Translate } from '../shared/languages/phrase.ts'
import type { Mail } from '../mail/outbox.ts'
import type { Clock } from '../shared/clock.ts'
import type { Log } from '../shared/log.ts'
import type { Keyring } from '../shared/secrets/keyring.ts'
import { Hasher } from '../accounts/hashing/hasher.ts'
import type { SiteApi } from '../api/site-api.ts'
import { AuditLog } from '../accounts/audit/store.ts'
import { GroupStore } from '../accounts/groups/store.ts'
import { LinkStore } from '../accounts/links/store.ts'
import { PasswordStore } from '../accounts/hashing/store.ts'
import { SessionLookup } from '../accounts/sessions/lookup.ts'
import { databaseSessionStore } from '../accounts/sessions/store.ts'
import { SessionKeeper } from '../accounts/sessions/sessions.ts'
import { ThrottleStore } from '../accounts/throttles/store.ts'
import { UserStore } from '../accounts/users/store.ts'
import { OidcClient } from '../features/providers/oidc-client.ts'

interface Foundations {
  root: string
  config: Settings
  siteUrl: SiteUrl
  db: Database
  engine: Connection
  transactions: Transactions
  mail: Mail
  languages: Languages
  keyring: Keyring
  clock: Clock
  log: Log
  /** Handed in, because hooks get the API and the API runs hooks. */
  apiFor(scope: Scope): SiteApi
}

/** What the account flows work with. There is one for each portal. */
export interface AccountServices extends Foundations {
  users: UserStore
  passwords: PasswordStore
  sessions: SessionKeeper
  links: LinkStore
  throttles: ThrottleStore
  groups: GroupStore
  auditLog: AuditLog
  hasher: Hasher
  rules: Rules
  oidc: OidcClient
}

/** Who is asking, in terms that know nothing of HTTP. */
export interface Caller {
  readonly user: User
  /** The administrator who is acting as `user`. */
  readonly impersonator?: User
  readonly sessionId?: number
  /** Whether they have just proved again who they are. */
  readonly isConfirmed?: boolean
  /** Stands for a logon that waits for its second factor. */
  readonly waitingToken?: string
  /** From a provider's answer about somebody who has no account yet. */
  readonly providerProof?: string
  readonly address: string
  readonly userAgent?: string
  /** The browser's id and the accounts that it has logged on to. */
  readonly browser?: { id: string; userIds: number[] }
  /** Of the site's languages, the one that their browser asks for. */
  readonly browserLanguage?: string
  readonly t: Translate
}

/** The first argument of every flow. */
export interface Scope extends AccountServices {
  caller: Caller
}

export function createAccountServices(foundations: Foundations): AccountServices {
  const { root, config, db, clock } = foundations
  const schemePaths = Object.fromEntries(
    Object.entries(config.passwords.schemes).map(([name, path]) => [name, resolve(root, path)]),
  )
  const users = new UserStore(db, clock, config.fields)
  return {
    ...foundations,
    users,
    passwords: new PasswordStore(db),
    groups: new GroupStore(db),
    auditLog: new AuditLog(db, clock),
    rules: new Rules(config.rules, foundations.log),
    sessions: new SessionKeeper(
      config.sessions.store ?? databaseSessionStore(db),
      clock,
      config.sessions,
      users,
      new SessionLookup(foundations.engine),
    ),
    oidc: new OidcClient(foundations.siteUrl),
    links: new LinkStore(db, clock),
    throttles: new ThrottleStore(db, foundations.transactions, clock),
    hasher: new Hasher(
      config.passwords.cost,
      config.limits.hashQueue,
      foundations.log,
      schemePaths,
    ),
  }
}
