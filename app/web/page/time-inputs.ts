import { instantOf, isValid, wallClock } from '../../shared/languages/moments.ts'

/** The part of `2030-01-31T18:30:00` that each type of input holds. */
const PARTS: Record<string, [start: number, end: number]> = {
  month: [0, 7],
  date: [0, 10],
  'datetime-local': [0, 16],
  time: [11, 16],
}

/** A time as this type of input wants it, in the zone that the site's pages show it in. Other values pass. */
export function inputValueOf(value: unknown, type: string, timeZone: string): unknown {
  const part = PARTS[type]
  const isInstant = typeof value === 'string' && part && /^\d{4}-\d\d-\d\d( |T.*[Z+-])/.test(value)
  if (!(value instanceof Date || isInstant)) return value
  const instant = instantOf(value, timeZone)
  if (!isValid(instant)) return undefined
  if (type === 'hidden') return instant.toISOString()
  // Drizzle and Zod give a day as its midnight in UTC. Moving that would change it with each save.
  const isDay =
    (type === 'date' || type === 'month') && instant.toISOString().endsWith('T00:00:00.000Z')
  return wallClock(instant, isDay ? 'UTC' : timeZone).slice(...(part ?? [0, 16]))
}
