import { z } from 'zod'
import { type SettingsOf, section, text } from '../setting-parts.ts'

export const languageSettings = {
  /** The zone that pages show times in. */
  timeZone: text.refine(isTimeZone, 'must be a time zone such as Europe/Oslo').default('UTC'),
  languages: section({
    /** For whoever has chosen none, and whose browser asks for none that the site has. */
    default: text.default('en'),
    /** By default, every language that has a catalog. */
    offered: z.array(text).optional(),
  }).prefault({}),
}

export type LanguageSettings = SettingsOf<typeof languageSettings>

function isTimeZone(timeZone: string): boolean {
  try {
    return Boolean(new Intl.DateTimeFormat('en', { timeZone }))
  } catch {
    return false
  }
}
