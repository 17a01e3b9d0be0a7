import { resolve } from 'node:path'
import type { Connection } from '../../db/connection.ts'
import type { Database } from '../../db/drizzle.ts'
import type { Transactions } from '../../db/transactions.ts'
import { Rules } from '../access/rules.ts'
import type { User } from '../access/user.ts'
import type { Settings } from '../config/settings.ts'
import type { SiteUrl } from '../config/site-url.ts'
import type { Languages } from '../language/languages.ts'
import type { Translate } from '../language/phrase.ts'
import type { Mail } from '../mail/outbox.ts'
import type { Clock } from '../runtime/clock.ts'
import type { Log } from '../runtime/log.ts'
import type { Keyring } from '../secrets/keyring.ts'
import { Hasher } from './hashing/hasher.ts'
import type { SiteApi } from './site-api.ts'
import { AuditLog } from './stores/audit-log.ts'
import { GroupStore } from './stores/groups.ts'
import { LinkStore } from './stores/links.ts'
import { PasswordStore } from './stores/passwords.ts'
import { SessionLookup } from './stores/session-lookup.ts'
import { databaseSessionStore } from './stores/session-storage.ts'
import { SessionKeeper } from './stores/sessions.ts'
import { ThrottleStore } from './stores/throttles.ts'
import { UserStore } from './stores/users.ts'
import { OidcClient } from './ways/oidc-client.ts'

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
