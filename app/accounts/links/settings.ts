import { DAY, HOUR, MINUTE } from '../../shared/clock.ts'
import { count, type SettingsOf, section } from '../../shared/setting-parts.ts'

export const linkSettings = {
  /** How long each kind of mailed link lives. */
  links: section({
    resetSeconds: count.max(30 * DAY).default(HOUR),
    inviteSeconds: count.max(30 * DAY).default(7 * DAY),
    verifySeconds: count.max(30 * DAY).default(DAY),
    logonSeconds: count.max(DAY).default(10 * MINUTE),
  }).prefault({}),
}

export type LinkSettings = SettingsOf<typeof linkSettings>
