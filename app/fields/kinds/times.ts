import { z } from 'zod'
import { instantOf, isValid, wallClock } from '../../shared/languages/moments.ts'
import type { FieldKind, PlainKind } from './kind.ts'

const isoDate = z.iso.date()
const DATE_AND_TIME =
  /^(\d{4}-\d\d-\d\d)[T ]((?:[01]\d|2[0-3]):[0-5]\d)(:[0-5]\d)?(\.\d{1,6})?(Z|[-+]\d\d(?::\d\d)?)?$/

export const dateKind: PlainKind<string> = {
  input: { type: 'date' },
  filter: 'range',
  parse: (text) => (isDay(text) ? { value: text } : { message: 'Enter a date like 2001-12-31.' }),
  show: (value, { date }) => date(value),
}

/** What is typed is in the site's time zone, unless it names another. */
export const dateTimeKind: FieldKind<Date> = {
  input: { type: 'datetime-local' },
  filter: 'range',
  parse(text, { timeZone }) {
    const [, day = '', time, seconds = ':00', fraction = '', zone = ''] =
      DATE_AND_TIME.exec(text) ?? []
    const typed = `${day}T${time}${seconds}`
    const value = instantOf(typed + fraction + zone.replace(/^.\d\d$/, '$&:00'), timeZone)
    // Drizzle reads a year below 100 back as one in this century.
    if (
      !isDay(day) ||
      !isValid(value) ||
      value.getUTCFullYear() < 1000 ||
      value.getUTCFullYear() > 9999
    )
      return { message: 'Enter a date and time like 2001-12-31 18:30.' }
    return zone || wallClock(value, timeZone) === typed
      ? { value }
      : { message: 'There is no such time on that day, because the clocks go forward.' }
  },
  format: (value, { timeZone }) => (isValid(value) ? wallClock(value, timeZone).slice(0, 16) : ''),
  show: (value, { dateTime }) => dateTime(value),
  export: (value, { timeZone }) =>
    isValid(value) ? wallClock(value, timeZone).replace('T', ' ') : '',
}

/** PostgreSQL has no year 0. */
function isDay(text: string): boolean {
  return isoDate.safeParse(text).success && text >= '0001'
}
