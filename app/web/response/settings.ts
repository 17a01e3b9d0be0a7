import { z } from 'zod'
import type { SettingsOf } from '../../shared/setting-parts.ts'

export const responseSettings = {
  /** Sources to add to the Content-Security-Policy, by directive. */
  csp: z
    .record(
      z.string().regex(/^[a-z-]+$/, 'must be a directive such as img-src'),
      z.array(z.string().regex(/^[!-+\--:<-~]+$/, 'must be one source, without space, comma or ;')),
    )
    .default({}),
  /** Makes browsers insist on https for every subdomain too, for a year. */
  hstsSubdomains: z.boolean().default(false),
  /** Gzips responses. Leave it off behind a proxy that does. */
  compression: z.boolean().default(false),
}

export type ResponseSettings = SettingsOf<typeof responseSettings>
