// How a value is read as a time. Every helper and field goes by this, so that they agree.

/** A `Date`, or the text that PostgreSQL or a form gives for a day, a time of day or both. */
export type Moment = Date | string | null | undefined

const MONTH = /^\d{4}-\d\d$/
const DAY = /^\d{4}-\d\d-\d\d$/
const TIME_OF_DAY = /^\d\d:\d\d(:\d\d(\.\d+)?)?$/
const WITHOUT_ZONE = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d(\.\d+)?)?$/

const wallClocks = new Map<string, Intl.DateTimeFormat>()

/**
 * The instant, or an invalid `Date`. What a form sends has no zone, and is in the site's. A `timestamp`
 * column's text, which has a space in place of the T, is in UTC, as Drizzle reads it.
 */
export function instantOf(value: Date | string, timeZone: string): Date {
  if (typeof value !== 'string') return new Date(value)
  if (MONTH.test(value)) return fromWallClock(`${value}-01T00:00`, timeZone)
  if (DAY.test(value)) return fromWallClock(`${value}T00:00`, timeZone)
  if (TIME_OF_DAY.test(value)) return fromWallClock(`2000-01-01T${value}`, timeZone)
  if (!WITHOUT_ZONE.test(value)) return new Date(value)
  return value.includes('T')
    ? fromWallClock(value, timeZone)
    : new Date(`${value.replace(' ', 'T')}Z`)
}

/** What a clock in that zone shows, as `2030-01-31T18:30:00`. */
export function wallClock(time: Date, timeZone: string): string {
  // Swedish happens to write it in that order.
  const format =
    wallClocks.get(timeZone) ??
    new Intl.DateTimeFormat('sv', { timeZone, dateStyle: 'short', timeStyle: 'medium' })
  wallClocks.set(timeZone, format)
  return format.format(time).replace(' ', 'T').padStart(19, '0')
}

export function isDay(value: Moment): boolean {
  return typeof value === 'string' && DAY.test(value)
}

export function isValid(time: Date): boolean {
  return !Number.isNaN(time.getTime())
}

/** A time that summer time skips gives the hour after it. */
function fromWallClock(text: string, timeZone: string): Date {
  const asUtc = new Date(`${text}Z`)
  if (!isValid(asUtc)) return asUtc
  const shown = Math.floor(asUtc.getTime() / 1000) * 1000
  const offsetAt = (ms: number): number => Date.parse(`${wallClock(new Date(ms), timeZone)}Z`) - ms
  const [before = 0, after = 0] = [-1, 1].map((days) => offsetAt(shown + days * 86_400_000))
  const offset = [before, after].find((each) => offsetAt(shown - each) === each) ?? before
  return new Date(asUtc.getTime() - offset)
}
