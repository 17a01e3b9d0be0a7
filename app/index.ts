export type { Database } from '../db/drizzle.ts'
export { publicUsers as users } from '../db/schema.ts'
export type { Site } from '../db/site.ts'
export {
  all,
  any,
  anyone,
  can,
  group,
  guests,
  members,
  network,
  user,
  verified,
} from './access/gates.ts'
export { ownedBy, type RowRule } from './access/row-rules.ts'
export { grantAll, type Rule } from './access/rules.ts'
export type { Gate } from './access/visit.ts'
export type {
  SessionFilter,
  SessionRecord,
  SessionStore,
} from './accounts/sessions/store.ts'
export type { User } from './accounts/users/user.ts'
export type { Accounts } from './api/accounts.ts'
export type { HookEvent } from './api/hooks.ts'
export type { SiteApi } from './api/site-api.ts'
export { inTeam } from './features/teams/rules.ts'
export type { Team } from './features/teams/store.ts'
export { teams } from './features/teams/tables.ts'
export { defineFields } from './fields/fields.ts'
export type { FieldKind } from './fields/kinds/kind.ts'
export { Files } from './files/api.ts'
export type { StoredFile } from './files/store.ts'
export { Jobs } from './jobs/api.ts'
export { Job } from './jobs/job.ts'
export { type Model, model } from './models/model.ts'
export type { RowEvent } from './models/options.ts'
export { through } from './models/relations.ts'
export type { Rows } from './models/rows.ts'
export { pages } from './pages/pages.ts'
export { Parts } from './pages/parts.ts'
export { activate } from './portal/activate.ts'
export { createPortal, type Portal } from './portal/create-portal.ts'
export { openSite } from './portal/open-site.ts'
export { type Config, defineConfig, type UserSource } from './settings.ts'
export { type Html, html, raw } from './shared/templates/html.ts'
export { htpasswdSource } from './sources/htpasswd/htpasswd-source.ts'
export type { SourceUser } from './sources/source.ts'
export { tableSource } from './sources/table/table-source.ts'
export { Control, Script } from './web/action.ts'
export { proxyHeader } from './web/authentication/identify.ts'
export type { Identify } from './web/authentication/settings.ts'
