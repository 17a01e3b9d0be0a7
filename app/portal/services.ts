import { resolve } from 'node:path'
import type { Connection } from '../../db/connection.ts'
import { Rules } from '../access/rules.ts'
import { AuditLog } from '../accounts/audit/store.ts'
import { GroupStore } from '../accounts/groups/store.ts'
import { Hasher } from '../accounts/hashing/hasher.ts'
import { PasswordStore } from '../accounts/hashing/store.ts'
import { LinkStore } from '../accounts/links/store.ts'
import { SessionLookup } from '../accounts/sessions/lookup.ts'
import { SessionManager } from '../accounts/sessions/sessions.ts'
import { databaseSessionStore } from '../accounts/sessions/store.ts'
import { ThrottleStore } from '../accounts/throttles/store.ts'
import type { Caller } from '../accounts/users/caller.ts'
import { UserStore } from '../accounts/users/store.ts'
import { bindHooks } from '../api/hooks.ts'
import type { ApiScope, ApiServices } from '../api/scope.ts'
import { registerServices } from '../api/services-of.ts'
import { apiTokenCredential } from '../features/api-tokens/credential.ts'
import { logonLinkCredential } from '../features/logon-links/credential.ts'
import { passkeyCredential } from '../features/passkeys/credential.ts'
import { providerCredential } from '../features/providers/credential.ts'
import { OidcClient } from '../features/providers/oidc-client.ts'
import { totpCredential } from '../features/totp/credential.ts'
import { totpFactor } from '../features/totp/second-factor.ts'
import type { Mail } from '../mail/outbox.ts'
import { ownedRows } from '../models/owned-rows.ts'
import type { Settings } from '../settings.ts'
import type { SharedServices } from '../shared/services.ts'
import { discoverSite } from '../web/routing/discover.ts'

type Foundations = SharedServices & {
  root: string
  config: Settings
  engine: Connection
  mail: Mail
}

export type Services = ApiServices & { config: Settings }

/** Makes each subject's stores and services. There is one set for each portal. */
export function createServices({ engine, ...foundations }: Foundations): Services {
  const { root, config, db, transactions, clock, log, siteUrl } = foundations
  const { cost, schemes } = config.passwords
  const schemePaths = Object.entries(schemes).map(([name, path]) => [name, resolve(root, path)])
  const hasTeams = config.teams !== false
  const users = new UserStore(db, clock, config.fields, hasTeams)
  const sessionStore = config.sessions.store ?? databaseSessionStore(db)
  const scopeOf = (caller: Caller): ApiScope => ({ ...services, caller })
  const services: Services = {
    ...foundations,
    users,
    passwords: new PasswordStore(db),
    groups: new GroupStore(db),
    auditLog: new AuditLog(db, clock),
    links: new LinkStore(db, clock),
    throttles: new ThrottleStore(db, transactions, clock),
    sessions: new SessionManager(
      sessionStore,
      clock,
      config.sessions,
      users,
      new SessionLookup(engine, hasTeams),
    ),
    hasher: new Hasher(cost, config.limits.hashQueue, log, Object.fromEntries(schemePaths)),
    rules: new Rules(config.rules, log),
    oidc: new OidcClient(siteUrl),
    hooks: bindHooks(config, scopeOf),
    // A script has not loaded the actions, which import the models.
    ownedRows: (user) => discoverSite(root).then(() => ownedRows(services, user)),
    secondFactor: totpFactor(scopeOf, config),
    credentials: [
      totpCredential({ db, users }),
      logonLinkCredential(config),
      passkeyCredential(foundations),
      providerCredential(foundations),
      apiTokenCredential(foundations),
    ],
  }
  registerServices(services)
  return services
}
