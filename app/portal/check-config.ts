import type { z } from 'zod'
import { type Settings, settingsSchema } from '../settings.ts'
import { SetupError } from '../shared/setup-error.ts'

/** Checks a site's config, fills in the defaults and freezes the result. */
export function checkConfig(config: unknown): Settings {
  const result = settingsSchema.safeParse(config)
  if (result.success)
    return frozen(result.data, [...result.data.sources, result.data.sessions.store])
  const problems = result.error.issues.map(describeIssue)
  throw new SetupError(`The config (app/config.ts) is wrong. ${problems.join(' ')}`)
}

function describeIssue(issue: z.core.$ZodIssue): string {
  const message = issue.code === 'invalid_key' ? issue.issues[0]?.message : issue.message
  return `${issue.path.join('.') || 'At the top'}: ${message}`.replace(/(?<![.?])$/, '.')
}

/** Freezes plain data all the way down. Instances, such as an API client, are left working. */
function frozen<T>(value: T, stateful: unknown[]): T {
  const isPlain = value instanceof Object && Object.getPrototypeOf(value) === Object.prototype
  if ((isPlain || Array.isArray(value)) && !Object.isFrozen(value) && !stateful.includes(value)) {
    Object.freeze(value)
    for (const each of Object.values(value)) frozen(each, stateful)
  }
  return value
}
