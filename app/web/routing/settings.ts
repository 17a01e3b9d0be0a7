import type { MiddlewareHandler } from 'hono'
import { z } from 'zod'
import type { Gate } from '../../access/visit.ts'
import { callable, type SettingsOf, section, text } from '../../shared/setting-parts.ts'

export const routingSettings = {
  /** Narrows the site to these actions and their companions. The first is the default action. */
  actions: z.array(text).min(1, 'must list at least one action').optional(),
  /** Gives actions paths, such as `/notes`. `false` takes them back, and redirects the links that have them. */
  readableUrls: z.boolean().optional(),
  /** Links that come first in the header, before those of Scripts with a `menu`. */
  navigation: z.array(section({ label: text, to: text })).default([]),
  /** Each is an action's name, a path or a URL. */
  destinations: section({
    /** The first whose gate lets the member through is their page after logon. */
    landing: z.array(section({ when: callable<Gate>(), to: text })).default([]),
    afterLogon: text.default('home'),
    afterLogoff: text.default('logon'),
    /** Where a visitor goes who fails a gate. */
    refused: text.default('logon'),
  }).prefault({}),
  /** Hono middleware, run around every request. */
  middleware: z.array(callable<MiddlewareHandler>()).default([]),
}

export type RoutingSettings = SettingsOf<typeof routingSettings>
