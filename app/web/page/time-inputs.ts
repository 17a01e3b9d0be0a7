import { instantOf, isValid, wallClock } from '../../shared/languages/moments.ts'

/** The part of `2030-01-31T18:30:00` that each type of input holds. */
const PARTS: Record<string, [start: number, end: number]> = {
  month: [0, 7],
  week: [0, 10],
  date: [0, 10],
  'datetime-local': [0, 16],
  time: [11, 16],
}
const DAY_MS = 86_400_000

interface Input {
  type: string
  step?: unknown
}

/** A time as this type of input wants it, in the zone that the site's pages show it in. Other values pass. */
export function inputValueOf(value: unknown, { type, step }: Input, timeZone: string): unknown {
  const isText = typeof value === 'string' && type in PARTS && /^\d{4}-\d\d-\d\d/.test(value)
  if (!(value instanceof Date || isText)) return value
  const instant = instantOf(value, timeZone)
  if (!isValid(instant)) return undefined
  if (type === 'hidden') return instant.toISOString()
  const [start, end] = PARTS[type] ?? [0, 16]
  // Drizzle and Zod give a day as its midnight in UTC. Moving that would change it with each save.
  const isWallClock = isText && /^[\d-]+(T[\d:.]+)?$/.test(value)
  const isDay = end <= 10 && !isWallClock && instant.getTime() % DAY_MS === 0
  const hasSeconds = end > 10 && (step === 'any' || Number(step) % 60 > 0)
  const text = wallClock(instant, isDay ? 'UTC' : timeZone).slice(start, hasSeconds ? 19 : end)
  return type === 'week' ? weekOf(text) : text
}

/** A week belongs to the year of its Thursday. */
function weekOf(day: string): string {
  const thursday = new Date(day)
  thursday.setUTCDate(thursday.getUTCDate() + 4 - (thursday.getUTCDay() || 7))
  const year = thursday.toISOString().slice(0, 4)
  const week = Math.floor((thursday.getTime() - Date.parse(year)) / DAY_MS / 7) + 1
  return `${year}-W${String(week).padStart(2, '0')}`
}
