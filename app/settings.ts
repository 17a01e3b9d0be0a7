// Each subject declares its own settings. This puts them together.

import { z } from 'zod'
import type { Site } from '../db/site.ts'
import { accessSettings } from './access/settings.ts'
import { auditSettings } from './accounts/audit/settings.ts'
import { linkSettings } from './accounts/links/settings.ts'
import { sessionSettings } from './accounts/sessions/settings.ts'
import { throttleSettings } from './accounts/throttles/settings.ts'
import { usernameSettings } from './accounts/users/settings.ts'
import { hookSettings } from './api/hooks.ts'
import { apiTokenSettings } from './features/api-tokens/settings.ts'
import { impersonationSettings } from './features/impersonation/settings.ts'
import { logonSettings } from './features/logon/settings.ts'
import { logonLinkSettings } from './features/logon-links/settings.ts'
import { passkeySettings } from './features/passkeys/settings.ts'
import { passwordSettings } from './features/passwords/settings.ts'
import { providerSettings } from './features/providers/settings.ts'
import { registrationSettings } from './features/registration/settings.ts'
import { teamSettings } from './features/teams/settings.ts'
import { totpSettings } from './features/totp/settings.ts'
import { fieldSettings } from './fields/settings.ts'
import { jobSettings } from './jobs/settings.ts'
import { mailSettings } from './mail/settings.ts'
import { languageSettings } from './shared/languages/settings.ts'
import { type Frozen, type SettingsOf, section } from './shared/setting-parts.ts'
import { siteNameSettings } from './shared/settings.ts'
import { templateSettings } from './shared/templates/settings.ts'
import { sourcesSetting } from './sources/settings.ts'
import type { Source } from './sources/source.ts'
import { identifySettings } from './web/authentication/settings.ts'
import { limitSettings } from './web/request/settings.ts'
import { responseSettings } from './web/response/settings.ts'
import { routingSettings } from './web/routing/settings.ts'

/** Spelled out, because an inferred type would lose the comments that a site's editor shows. */
type Declared = typeof siteNameSettings &
  typeof languageSettings &
  typeof templateSettings &
  typeof mailSettings &
  typeof fieldSettings &
  typeof usernameSettings &
  typeof auditSettings &
  typeof sessionSettings &
  typeof throttleSettings &
  typeof linkSettings &
  typeof accessSettings &
  typeof passwordSettings &
  typeof logonSettings &
  typeof registrationSettings &
  typeof totpSettings &
  typeof passkeySettings &
  typeof providerSettings &
  typeof apiTokenSettings &
  typeof logonLinkSettings &
  typeof impersonationSettings &
  typeof teamSettings &
  typeof hookSettings &
  typeof jobSettings &
  typeof routingSettings &
  typeof identifySettings &
  typeof limitSettings &
  typeof responseSettings

const declared: Declared = {
  ...siteNameSettings,
  ...languageSettings,
  ...templateSettings,
  ...mailSettings,
  ...fieldSettings,
  ...usernameSettings,
  ...auditSettings,
  ...sessionSettings,
  ...throttleSettings,
  ...linkSettings,
  ...accessSettings,
  ...passwordSettings,
  ...logonSettings,
  ...registrationSettings,
  ...totpSettings,
  ...passkeySettings,
  ...providerSettings,
  ...apiTokenSettings,
  ...logonLinkSettings,
  ...impersonationSettings,
  ...teamSettings,
  ...hookSettings,
  ...jobSettings,
  ...routingSettings,
  ...identifySettings,
  ...limitSettings,
  ...responseSettings,
}

type SiteValues = Site extends { config: infer Values } ? Values : Record<string, unknown>

/**
 * A place other than Portico that has users. Each gets a linked account at their first logon.
 *
 * @example
 * sources: [{ name: 'staff', findByName: directory.search, findById: directory.get, verify: directory.bind }]
 */
export interface UserSource extends Source<Settings> {}

/** Typed by hand: a source's functions take `Settings` itself, and `site` is typed by each site. */
interface OpenSettings {
  /** Other places that have users, in the order that they are asked. */
  readonly sources: readonly UserSource[]
  /** The site's own values. */
  readonly site: Readonly<SiteValues>
}

/** The config as `this.config` has it: checked, frozen, and with every default filled in. */
export interface Settings extends SettingsOf<Declared>, OpenSettings {}

/** What `app/config.ts` declares. Every key is optional. */
export type Config = Frozen<z.input<z.ZodObject<Declared>>> & Partial<OpenSettings>

export const settingsSchema: z.ZodType<Settings> = section({
  ...declared,
  sources: sourcesSetting<Settings>(),
  site: z.record(z.string(), z.unknown()).default({}),
})

/**
 * Types a site's config. It is checked when the site starts.
 *
 * @example
 * export default defineConfig({ name: 'Rowing club', adminEmail: 'office@example.org' })
 */
export function defineConfig(config: Config): Config {
  return config
}
