import { DAY, HOUR, MINUTE } from '../clock.ts'
import type { Catalog } from './catalogs.ts'
import { instantOf, isDay, isValid, type Moment } from './moments.ts'
import { fillIn, type Translate } from './phrase.ts'

const RIGHT_TO_LEFT_SCRIPTS = ['Adlm', 'Arab', 'Hebr', 'Nkoo', 'Rohg', 'Syrc', 'Thaa']
const DATE = { day: 'numeric', month: 'short', year: 'numeric' } as const
const TIME = {
  hour: '2-digit',
  minute: '2-digit',
  hourCycle: 'h23',
} as const
const DATE_AND_TIME = { ...DATE, ...TIME, timeZoneName: 'short' } as const
/** A day is the same in every zone, so it need not be turned into a time in the site's. */
const DAY_ALONE = { ...DATE, timeZone: 'UTC' } as const
const MOST_NUMBER_FORMATS = 100
/** A list repeats few days, and `Intl` takes longer to write one than a template takes for the rest of its row. */
const MOST_WRITTEN_DAYS = 4000
const UNITS = [
  ['day', DAY],
  ['hour', HOUR],
] as const

/**
 * Writes texts, dates and numbers for the readers of one language.
 *
 * @example
 * this.flash(this.t('Booked for {day}.', { day: this.language.date(day) }))
 */
export class Language {
  readonly #catalog: Catalog
  readonly #fallback: Language | undefined
  /** The site's, in which it writes times. */
  readonly timeZone: string
  readonly #dateFormats = new Map<Intl.DateTimeFormatOptions, Intl.DateTimeFormat>()
  readonly #numberFormats = new Map<string, Intl.NumberFormat>()
  readonly #writtenDays = new Map<Moment, string>()
  // Made at first use: each loads its language's data.
  #pluralRules: Intl.PluralRules | undefined
  #name: string | undefined
  readonly direction: 'ltr' | 'rtl'

  constructor(
    /** Such as `de` or `pt-BR`. */
    readonly tag: string,
    catalog: Catalog,
    timeZone: string,
    fallback?: Language,
  ) {
    this.#fallback = fallback
    this.#catalog = catalog
    this.timeZone = timeZone
    const { script = '' } = new Intl.Locale(tag).maximize()
    this.direction = RIGHT_TO_LEFT_SCRIPTS.includes(script) ? 'rtl' : 'ltr'
  }

  /** What it calls itself. */
  get name(): string {
    this.#name ??= (
      new Intl.DisplayNames(this.tag, { type: 'language' }).of(this.tag) ?? this.tag
    ).replace(/^./u, (first) => first.toLocaleUpperCase(this.tag))
    return this.#name
  }

  /** `count` picks the plural form. Numbers and dates among the values are written in this language. */
  readonly t: Translate = (text, values) => {
    const chosen = this.#wordingOf(text, values?.count)
    return values ? fillIn(chosen, values, this.#write) : chosen
  }

  readonly date = (value: Moment): string =>
    this.#writtenDays.get(value) ??
    (isDay(value) ? this.#writeDay(value) : this.#format(value, DATE))

  readonly dateTime = (value: Moment): string => this.#format(value, DATE_AND_TIME)

  readonly time = (value: Moment): string => this.#format(value, TIME)

  /** A text, such as Drizzle gives for a `numeric` column, is written exactly. */
  readonly number = (
    value: number | bigint | string | null | undefined,
    options?: Intl.NumberFormatOptions,
  ): string => {
    if (value === null || value === undefined) return ''
    if (typeof value === 'string' && !isNumeric(value)) return value
    const key = JSON.stringify(options ?? {})
    const format = this.#numberFormats.get(key) ?? new Intl.NumberFormat(this.tag, options)
    if (this.#numberFormats.size < MOST_NUMBER_FORMATS) this.#numberFormats.set(key, format)
    return format.format(value)
  }

  /** "2 days", "1 hour", or else whole minutes, rounded up. */
  readonly duration = (seconds: number): string => {
    const [unit, size] = UNITS.find(([, size]) => seconds > 0 && seconds % size === 0) ?? [
      'minute',
      MINUTE,
    ]
    return this.number(Math.ceil(seconds / size), { style: 'unit', unit, unitDisplay: 'long' })
  }

  readonly #write = (value: unknown): string => {
    if (typeof value === 'number' || typeof value === 'bigint') return this.number(value)
    return value instanceof Date ? this.dateTime(value) : String(value)
  }

  #wordingOf(text: string, count: unknown): string {
    const wording = this.#catalog.get(text)
    if (typeof wording === 'string') return wording
    if (!wording) return this.#fallback ? this.#fallback.#wordingOf(text, count) : text
    this.#pluralRules ??= new Intl.PluralRules(this.tag)
    return wording[this.#pluralRules.select(Number(count))] || wording.other
  }

  #writeDay(day: Moment): string {
    if (this.#writtenDays.size >= MOST_WRITTEN_DAYS) this.#writtenDays.clear()
    const text = this.#format(day, DAY_ALONE)
    this.#writtenDays.set(day, text)
    return text
  }

  #format(value: Moment, options: Intl.DateTimeFormatOptions): string {
    if (!value) return ''
    const format =
      this.#dateFormats.get(options) ??
      new Intl.DateTimeFormat(this.tag, { timeZone: this.timeZone, ...options })
    this.#dateFormats.set(options, format)
    const instant = options === DAY_ALONE ? new Date(value) : instantOf(value, this.timeZone)
    // PostgreSQL also has "infinity".
    return isValid(instant) ? format.format(instant) : String(value)
  }
}

function isNumeric(text: string): text is `${number}` {
  return text.trim() !== '' && !Number.isNaN(Number(text))
}
