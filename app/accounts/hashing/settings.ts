import { z } from 'zod'
import { type SettingsOf, text } from '../../shared/setting-parts.ts'

/** These stand in the section `passwords`. */
export const hashSettings = {
  /** bcrypt's cost. Each step doubles the time that a hash takes. */
  cost: z.int().min(4).max(31).default(12),
  /** The site's own old hash schemes: from a name to the path of a module. */
  schemes: z.record(text, text).default({}),
}

export interface HashSettings {
  readonly passwords: SettingsOf<typeof hashSettings>
}
