import type { z } from 'zod'
import { HOUR, MINUTE } from '../../shared/clock.ts'
import {
  count,
  type Frozen,
  type SettingsOf,
  seconds,
  section,
} from '../../shared/setting-parts.ts'

const rateSchema = section({ limit: count, seconds })

export type Rate = Frozen<z.output<typeof rateSchema>>

const rate = (limit: number, seconds: number): z.ZodDefault<typeof rateSchema> =>
  rateSchema.default({ limit, seconds })

export const throttleSettings = {
  throttles: section({
    /** Wrong passwords for one account from one address or known browser. */
    guesses: rate(10, 15 * MINUTE),
    guessesPerAddress: rate(500, 15 * MINUTE),
    guessesPerAccount: rate(100, HOUR),
    /** Wrong codes of a second factor, for one account from anywhere. */
    codes: rate(10, HOUR),
    registrationsPerAddress: rate(500, HOUR),
    mailsPerAddress: rate(300, HOUR),
    mailsPerAccount: rate(5, HOUR),
    /** By somebody who is no administrator. */
    invitationsPerAccount: rate(20, HOUR),
  }).prefault({}),
}

export type ThrottleSettings = SettingsOf<typeof throttleSettings>
