import { type SettingsOf, text } from './setting-parts.ts'

export const siteNameSettings = {
  /** Shown in the header, in page titles and in mails. */
  name: text.default('Portico'),
  /** A file in `public/`, shown before the name. */
  logo: text.optional(),
}

export type SiteNameSettings = SettingsOf<typeof siteNameSettings>
