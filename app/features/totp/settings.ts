import { z } from 'zod'
import type { Gate } from '../../access/visit.ts'
import { callable, type SettingsOf, section } from '../../shared/setting-parts.ts'

const options = section({
  /** Members who pass this gate must set one up. */
  requiredFor: callable<Gate>().optional(),
  /** Whether the codes before and after the present one count, for clocks that are off. */
  allowDrift: z.boolean().default(true),
  /** Whether a code is needed wherever the password is asked for again. */
  askToConfirm: z.boolean().default(false),
})

export const totpSettings = {
  /** Authenticator apps. */
  totp: z
    .union(
      [z.literal(false), z.literal(true).transform(() => options.parse({})), options],
      'must be true, false or { requiredFor, allowDrift, askToConfirm }',
    )
    .prefault(true),
}

export type TotpSettings = SettingsOf<typeof totpSettings>
