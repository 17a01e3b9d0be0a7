// What each subject adds to a portal. Its settings are listed in app/settings.ts, and its services in services.ts.

import type { PgTable } from 'drizzle-orm/pg-core'
import type { Database } from '../../db/drizzle.ts'
import { migrations, users } from '../../db/schema.ts'
import { accessWarnings } from '../access/maintenance.ts'
import type { Diversion } from '../access/settings.ts'
import { expiredAuditEntries } from '../accounts/audit/maintenance.ts'
import { audit } from '../accounts/audit/tables.ts'
import { examineAdministrators } from '../accounts/groups/maintenance.ts'
import { groups, memberships } from '../accounts/groups/tables.ts'
import { examineHashes, hashWarnings } from '../accounts/hashing/maintenance.ts'
import { passwords } from '../accounts/hashing/tables.ts'
import { expiredLinks } from '../accounts/links/maintenance.ts'
import { links } from '../accounts/links/tables.ts'
import { expiredSessions } from '../accounts/sessions/maintenance.ts'
import { sessions } from '../accounts/sessions/tables.ts'
import { expiredThrottles } from '../accounts/throttles/maintenance.ts'
import { throttles } from '../accounts/throttles/tables.ts'
import { apiTokenActions } from '../features/api-tokens/actions.ts'
import { expiredApiTokens } from '../features/api-tokens/maintenance.ts'
import { apiTokens } from '../features/api-tokens/tables.ts'
import { securityActions } from '../features/credentials/actions.ts'
import { impersonationActions } from '../features/impersonation/actions.ts'
import { logonLinkActions } from '../features/logon-links/actions.ts'
import { passkeyActions } from '../features/passkeys/actions.ts'
import { passkeys } from '../features/passkeys/tables.ts'
import { passwordDiversions } from '../features/passwords/expiry.ts'
import { passwordWarnings } from '../features/passwords/maintenance.ts'
import { providerActions } from '../features/providers/actions.ts'
import { providerLinks } from '../features/providers/tables.ts'
import { teamActions } from '../features/teams/actions.ts'
import { expiredTeamInvitations } from '../features/teams/maintenance.ts'
import { teamInvitations, teamMembers, teams } from '../features/teams/tables.ts'
import { TOTP_STAYS_OPEN, totpActions, totpDiversions } from '../features/totp/actions.ts'
import { secretsOfTotp } from '../features/totp/maintenance.ts'
import { recoveryCodes, totpSecrets } from '../features/totp/tables.ts'
import { expiredUploads } from '../files/maintenance.ts'
import { fileChunks, files } from '../files/tables.ts'
import { imports } from '../importing/tables.ts'
import { jobActions } from '../jobs/actions.ts'
import { jobs, schedules } from '../jobs/tables.ts'
import { examineOutbox, expiredMail, mailWarnings, secretsOfMail } from '../mail/maintenance.ts'
import { outbox } from '../mail/tables.ts'
import { rowChanges } from '../models/tables.ts'
import type { Settings } from '../settings.ts'
import type { Expired } from '../shared/expired.ts'
import { type FeatureActions, yieldedNames } from '../shared/feature-actions.ts'
import type { Finding } from '../shared/finding.ts'
import { secretIds } from '../shared/secrets/tables.ts'
import type { SiteUrl } from '../shared/site-url.ts'
import { sourceLinks } from '../sources/tables.ts'
import type { Context } from '../web/context.ts'
import type { Route } from '../web/routing/routes.ts'
import type { Setup } from './options.ts'

export const tables: PgTable[] = [
  users,
  migrations,
  secretIds,
  outbox,
  audit,
  groups,
  memberships,
  sessions,
  throttles,
  links,
  passwords,
  sourceLinks,
  totpSecrets,
  recoveryCodes,
  passkeys,
  providerLinks,
  apiTokens,
  jobs,
  schedules,
  files,
  fileChunks,
  rowChanges,
  teams,
  teamMembers,
  teamInvitations,
  imports,
]

export function featureActions(
  config: Settings,
  siteUrl: SiteUrl,
  routes: Route<Context>[],
): FeatureActions[] {
  const takesTokens = routes.some(
    ({ script, control }) => script?.bearerAuth || control?.bearerAuth,
  )
  const onSecurityPage = [
    totpActions(config),
    passkeyActions(config, siteUrl),
    apiTokenActions(config, takesTokens),
  ]
  return [
    ...onSecurityPage,
    securityActions(onSecurityPage),
    providerActions(config),
    logonLinkActions(config),
    impersonationActions(config),
    jobActions(config),
    teamActions(config),
  ]
}

/** Portico's own, then the site's. */
export function diversionsOf(config: Settings): Diversion[] {
  const all: Diversion[] = [
    ...passwordDiversions(config),
    ...totpDiversions(config),
    ...config.conditions.filter((condition) => 'divert' in condition),
  ]
  return all.map((each) => ({ ...each, except: [...(each.except ?? []), ...TOTP_STAYS_OPEN] }))
}

/** For the clean-up. */
export const expiredRows: ((now: Date, config: Settings) => Expired[])[] = [
  expiredSessions,
  expiredThrottles,
  expiredLinks,
  expiredApiTokens,
  expiredMail,
  expiredUploads,
  expiredTeamInvitations,
  expiredAuditEntries,
]

/** For `doctor`: what is amiss in the data. */
export const dataChecks: ((db: Database) => Promise<Finding[]>)[] = [
  examineAdministrators,
  examineOutbox,
  examineHashes,
]

/** For `doctor`: the secrets that stored values need. */
export const secretsInUse: ((db: Database) => Promise<string[]>)[] = [secretsOfMail, secretsOfTotp]

/** For `doctor`: what each subject warns of in its settings. */
export function configWarnings({ config, environment }: Setup): Finding[] {
  return [
    ...mailWarnings(config, environment.siteUrl, environment.smtpUrl),
    ...hashWarnings(config),
    ...passwordWarnings(config),
    ...accessWarnings(config),
  ]
}

/** The built-in actions that this site has no trace of, not even in their names. */
export function absentBuiltIns({ config, environment }: Setup): string[] {
  return yieldedNames(featureActions(config, environment.siteUrl, []))
}
