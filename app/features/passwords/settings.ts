import { z } from 'zod'
import { hashSettings } from '../../accounts/hashing/settings.ts'
import type { Verifier } from '../../fields/verifiers.ts'
import { callable, count, daysOrOff, type SettingsOf, section } from '../../shared/setting-parts.ts'

export const passwordSettings = {
  passwords: section({
    minLength: count.default(12),
    maxLength: count.default(1024),
    ...hashSettings,
    expiryDays: daysOrOff.default(false),
    verifiers: z
      .array(callable<Verifier<string, { username: string; email: string | null }>>())
      .default([]),
  })
    .refine(({ minLength, maxLength }) => minLength <= maxLength, 'minLength is above maxLength')
    .prefault({}),
}

export type PasswordSettings = SettingsOf<typeof passwordSettings>
