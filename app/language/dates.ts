/** Writes dates for people to read, in the site's time zone. */
export class Dates {
  readonly #formats = new Map<string, Intl.DateTimeFormat>()

  constructor(private readonly timeZone: string) {}

  /** A day such as `2026-01-31` is the same everywhere, and so is not moved to the time zone. */
  date(value: Date | string | null | undefined): string {
    const timeZone = typeof value === 'string' && value.length === 10 ? 'UTC' : this.timeZone
    return this.#format(value, { timeZone })
  }

  dateTime(value: Date | string | null | undefined): string {
    const time = {
      hour: '2-digit',
      minute: '2-digit',
      hourCycle: 'h23',
      timeZoneName: 'short',
    } as const
    return this.#format(value, { timeZone: this.timeZone, ...time })
  }

  #format(value: Date | string | null | undefined, options: Intl.DateTimeFormatOptions): string {
    if (!value) return ''
    const key = JSON.stringify(options)
    const format =
      this.#formats.get(key) ??
      new Intl.DateTimeFormat('en', { day: 'numeric', month: 'short', year: 'numeric', ...options })
    this.#formats.set(key, format)
    return format.format(new Date(value))
  }
}
