import { z } from 'zod'
import type { SettingsOf } from '../../shared/setting-parts.ts'

export const impersonationSettings = {
  /** Whether an administrator may act as a member. */
  impersonation: z.boolean().default(true),
}

export type ImpersonationSettings = SettingsOf<typeof impersonationSettings>
