import { z } from 'zod'
import { DAY, HOUR, MINUTE } from '../../shared/clock.ts'
import { type SettingsOf, seconds, section, text, withMethods } from '../../shared/setting-parts.ts'
import type { SessionStore } from './store.ts'

const secondsOrOff = z.union([seconds, z.literal(false)], 'must be a number of seconds, or false')

export const sessionSettings = {
  sessions: section({
    /** The cookie's name. By default it is derived from `SITE_URL`. */
    cookie: text.regex(/^[a-z][\w-]*$/i, 'must be letters, digits, _ and -').optional(),
    idleSeconds: secondsOrOff.default(2 * HOUR),
    /** Whether use restarts the idle limit. If not, it counts from logon. */
    sliding: z.boolean().default(true),
    absoluteSeconds: seconds.default(DAY),
    /** How long a "remember me" session lasts, used or not. `false` removes the checkbox. */
    rememberSeconds: secondsOrOff.default(30 * DAY),
    /** How long a password that was typed again opens the sensitive actions. */
    confirmSeconds: seconds.default(10 * MINUTE),
    onePerUser: z.boolean().default(false),
    /** In place of the database. */
    store: withMethods<SessionStore>(
      'insert',
      'find',
      'listOf',
      'update',
      'changeData',
      'delete',
    ).optional(),
  }).prefault({}),
}

export type SessionSettings = SettingsOf<typeof sessionSettings>
