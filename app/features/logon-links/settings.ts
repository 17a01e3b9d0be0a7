import { z } from 'zod'
import type { SettingsOf } from '../../shared/setting-parts.ts'

export const logonLinkSettings = {
  /** Logon by mailed link. */
  logonLinks: z.boolean().default(false),
}

export type LogonLinkSettings = SettingsOf<typeof logonLinkSettings>
