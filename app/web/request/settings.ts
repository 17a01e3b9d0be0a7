import { z } from 'zod'
import { DAY } from '../../shared/clock.ts'
import { count, type SettingsOf, section } from '../../shared/setting-parts.ts'

const timeout = z.number().positive().max(DAY)

export const limitSettings = {
  limits: section({
    bodyBytes: count.default(1024 * 1024),
    /** In place of `bodyBytes`, for a form with files. */
    uploadBytes: count.default(10 * 1024 * 1024),
    headerBytes: count.default(16 * 1024),
    /** To receive a request's headers, and all of it. */
    headerSeconds: timeout.default(20),
    requestSeconds: timeout.default(120),
    /** Longer than a proxy's usual 60, so that the proxy is the one to hang up. */
    keepAliveSeconds: timeout.default(65),
    /** To answer a request, and to finish a transaction. */
    actionSeconds: timeout.default(30),
    fieldCount: count.default(1000),
    /** Passwords that may wait to be hashed. */
    hashQueue: count.default(100),
  }).prefault({}),
}

export type LimitSettings = SettingsOf<typeof limitSettings>
