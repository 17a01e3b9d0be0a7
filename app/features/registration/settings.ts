import { z } from 'zod'
import { isEmailAddress } from '../../shared/email-address.ts'
import { type SettingsOf, section, text } from '../../shared/setting-parts.ts'

export const registrationSettings = {
  registration: section({
    mode: z.enum(['open', 'verify', 'approve', 'invite', 'closed']).default('open'),
    /** Limits registering and email changes to these domains, which must then be verified first. */
    emailDomains: z
      .array(
        text.refine(
          (domain) => isEmailAddress(`a@${domain}`),
          'must be a domain such as example.org',
        ),
      )
      .default([]),
  }).prefault({}),
}

export type RegistrationSettings = SettingsOf<typeof registrationSettings>
