import { z } from 'zod'
import type { Verifier } from '../../fields/verifiers.ts'
import { callable, type SettingsOf, section } from '../../shared/setting-parts.ts'

export const usernameSettings = {
  usernames: section({
    verifiers: z.array(callable<Verifier<string>>()).default([]),
  }).prefault({}),
}

export type UsernameSettings = SettingsOf<typeof usernameSettings>
