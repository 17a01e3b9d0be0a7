import { isEmailAddress } from '../shared/email-address.ts'
import { type SettingsOf, text } from '../shared/setting-parts.ts'

export const mailSettings = {
  /** The sender of every mail. Defaults to `noreply@` the host of `SITE_URL`. */
  adminEmail: text.refine(isEmailAddress, 'must be an address like office@example.org').optional(),
}

export type MailSettings = SettingsOf<typeof mailSettings>
