import { plain } from './cells.ts'
import type { DateOrder } from './table.ts'

export interface Time {
  at: Date
  /** As it was written, whatever the zone: 2001-12-31. */
  day: string
  hasClock: boolean
}

const LONGEST = 80
const CLOCK =
  /(?:(?<=\d)t|\b)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?(?:([ap])\.? ?m\b\.?)? ?(?:uhr\b)?(?:(z|utc?|gmt|bst|[cew]es?t|(?:a[cekw]|nz|[cemp])[sd]t|[hjk]st|sast|msk|hkt|sgt)(?![a-z]))? ?(?:([-+])(\d\d?):?(\d\d)?(?!\d))?/
const NAMED_OFFSET =
  /(:\d\d(?:[.,]\d+)? ?(?:z|[-+]\d\d:?\d\d))(?: ?\[[^\]]+\]| (?![ap]m$)[a-z][a-z/_]+| [-+]\d{2,4})(?: m=[-+][\d.]+)?$/
/** Minutes east of UTC. The names are those of RFC 5322, and others that have one meaning. */
const ZONES: Record<string, number> = {
  ...{ bst: 60, west: 60, cet: 60, cest: 120, eet: 120, eest: 180 },
  ...{ est: -300, edt: -240, cst: -360, cdt: -300, mst: -420, mdt: -360, pst: -480, pdt: -420 },
  ...{ aest: 600, aedt: 660, acst: 570, acdt: 630, awst: 480, awdt: 540, nzst: 720, nzdt: 780 },
  ...{ akst: -540, akdt: -480, hst: -600, jst: 540, kst: 540, hkt: 480, sgt: 480 },
  ...{ sast: 120, msk: 180 },
}
const MONTHS = [
  /^(jan|ene|gen)/,
  /^fe[bv]/,
  /^(mar(ch|z|zo|s|co)?$|mrz|maa|mrt)/,
  /^a[pbv]r/,
  /^(ma[yigj]|mei)/,
  /^(jun|juin|giu)/,
  /^(jul|juil|lug)/,
  /^(aug|ago|aou)/,
  /^se[pt]/,
  /^(o[ck]t|ott|out)/,
  /^nov/,
  /^(de[cz]|dic)/,
]
const PADDING =
  /\b((mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?|de|of|at|um|om|a|as|las?|alle|ore|kl)\b/g

/** What databases write in a column of times that cannot be null. */
export function isZeroTime(text: string): boolean {
  return /^(0+(\.0+)?$|0000-00-00|00[./]00[./]00|(0001-01-01|1970-01-01|1900-01-01|1753-01-01)($|[ T]00:00))/.test(
    text,
  )
}

/**
 * A time in any usual spelling, in UTC unless it says. A year of two digits is the last one that
 * is not after `latestYear`, and without that is not read.
 */
export function readTime(cell: string, order: DateOrder, latestYear?: number): Time | undefined {
  if (cell.length > LONGEST || !/\d/.test(cell)) return undefined
  const text = plain(cell)
    .replace(/\s+/g, ' ')
    .replace(/ \([^()]*\)$/, '')
    // Oracle and Db2 write the clock with dots.
    .replace(/^(\d+[-./]\w+[-./]\d+)[ -](\d\d?)\.(\d\d)\.(\d\d)/, '$1 $2:$3:$4')
    // Go and Java name the zone after its offset, which says all.
    .replace(NAMED_OFFSET, '$1')
    .replace(
      /^((?:19|2\d)\d\d)(\d\d)(\d\d)(?:t?(\d\d)(\d\d)(\d\d)(\.\d+)?(z|[-+]\d{4})?)?$/,
      (_, year, month, day, hour, minute, second, part = '', zone = '') =>
        `${year}-${month}-${day}${hour ? ` ${hour}:${minute}:${second}${part}${zone}` : ''}`,
    )
  const unix = /^(?:\/date\()?(\d{9,10}|\d{12,13}|\d{15,16})(\.\d+)?(?:\)\/)?$/.exec(text)
  if (unix) {
    const digits = unix[1]?.length ?? 0
    const count = Number(`${unix[1]}${unix[2] ?? ''}`)
    return timeAt(digits <= 10 ? count * 1000 : digits <= 13 ? count : count / 1000, true)
  }
  const clock = CLOCK.exec(text)
  const day = readDay(text.replace(CLOCK, ' '), order, latestYear)
  const offset = clock ? millisecondsOf(clock) : 0
  if (day === undefined || offset === undefined) return undefined
  return { ...timeAt(day, clock !== null), at: new Date(day + offset) }
}

/** A spreadsheet's count of days, which it shows in a cell that has lost its format. */
export function readSerial(cell: string): Time | undefined {
  if (!/^[2-5]\d{4}([.,]\d{1,20})?$/.test(cell)) return undefined
  const days = Number(cell.replace(',', '.'))
  return timeAt(Date.UTC(1899, 11, 30) + Math.round(days * 86_400) * 1000, days % 1 > 0)
}

function timeAt(milliseconds: number, hasClock: boolean): Time {
  const at = new Date(milliseconds)
  return { at, day: at.toISOString().slice(0, 10), hasClock }
}

function readDay(text: string, order: DateOrder, latestYear?: number): number | undefined {
  const bare = text.replace(/(?<=\d)(st|nd|rd|th|er)\b/, '').replace(PADDING, ' ')
  const parts: string[] = bare.match(/\d+|[a-z]+/g) ?? []
  if (parts.length !== 3) return undefined
  const word = parts.find((part) => /^\D/.test(part))
  const isYearFirst = (parts[0]?.length ?? 0) === 4 && parts[0] !== word
  // Nobody writes a short year first with dots.
  if (order === 'ymd' && !isYearFirst && !word && bare.includes('.')) return undefined
  const layout = isYearFirst ? 'ymd' : word ? (word === parts[0] ? 'mdy' : 'dmy') : order
  const [y = '', m = '', d = ''] = [...'ymd'].map((letter) => parts[layout.indexOf(letter)])
  const month = word ? MONTHS.findIndex((name) => name.test(m)) : Number(m) - 1
  const isShort = y.length === 2 && latestYear !== undefined
  if (d.length > 2 || !(isShort || /^[1-9]\d{3}$/.test(y))) return undefined
  const year = isShort ? latestYear - ((latestYear - Number(y)) % 100) : Number(y)
  const date = new Date(Date.UTC(year, month, Number(d)))
  return date.getUTCMonth() === month && date.getUTCDate() === Number(d) ? +date : undefined
}

function millisecondsOf(clock: RegExpExecArray): number | undefined {
  const [, h, minute, second = 0, part = 0, half, zone = '', sign, hours = 0, minutes = 0] = clock
  if (Number(h) > (half ? 12 : 24) || Number(minute) > 59 || Number(second) > 60) return undefined
  const hour = half ? (Number(h) % 12) + (half === 'p' ? 12 : 0) : Number(h)
  const east = sign ? Number(`${sign}1`) * (Number(hours) * 60 + Number(minutes)) : ZONES[zone]
  const seconds = (hour * 60 + Number(minute) - (east ?? 0)) * 60 + Number(second)
  return seconds * 1000 + Number(String(part).padEnd(3, '0').slice(0, 3))
}
