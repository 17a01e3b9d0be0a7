import { z } from 'zod'
import type { SettingsOf } from '../../shared/setting-parts.ts'

export const apiTokenSettings = {
  /** With `auto`, members can make them once an action takes them. */
  apiTokens: z.literal([true, false, 'auto']).default('auto'),
}

export type ApiTokenSettings = SettingsOf<typeof apiTokenSettings>
