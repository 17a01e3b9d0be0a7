// Exact numbers stay text from the form to the database, and never pass through a float.

import type { Language } from '../../shared/languages/language.ts'
import type { FieldKind, Parsed, PlainKind } from './kind.ts'

const LONGEST = 100
const NO_NUMBER = { message: 'Enter a number.' }

/** A float, as a control of type number sends it. */
export const numberKind: PlainKind<number> = {
  parse(text) {
    const isDecimal = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(text)
    return isDecimal && Number.isFinite(Number(text)) ? { value: Number(text) } : NO_NUMBER
  },
}

export function integerKind(largest: bigint): PlainKind<bigint> {
  return {
    input: { type: 'number' },
    filter: 'range',
    parse(text) {
      if (!/^[-+]?\d{1,100}$/.test(text)) return { message: 'Enter a whole number.' }
      const value = BigInt(text)
      return value > largest || value < -largest - 1n
        ? { message: 'This number is too large.' }
        : { value }
    },
    // Without separators, which would turn a year into 2,030.
    export: (value) => value,
  }
}

export interface Digits {
  /** Before the point. */
  whole?: number
  /** After it. */
  fraction?: number
}

export function decimalKind(digits: Digits): FieldKind<string> {
  return {
    // A control of type number follows the browser's language, and drops what it cannot read.
    input: { inputmode: 'decimal', autocomplete: 'off' },
    filter: 'range',
    parse: (text, language) => parseDecimal(text, language, digits),
    format: (value, language) => String(value).replace('.', pointOf(language)),
    show: (value, { number }) =>
      number(value, {
        maximumFractionDigits: 20,
        minimumFractionDigits: Math.min(digits.fraction ?? 0, 20),
      }),
    export: (value) => value,
  }
}

export function moneyKind(currency: string, { whole, fraction }: Digits): FieldKind<string> {
  const style = { style: 'currency', currency } as const
  const usual = new Intl.NumberFormat('en', style).resolvedOptions().maximumFractionDigits ?? 2
  const digits = { whole, fraction: fraction ?? usual }
  return {
    ...decimalKind(digits),
    parse(text, language) {
      const parts = new Intl.NumberFormat(language.tag, style).formatToParts(0)
      const sign = parts.find(({ type }) => type === 'currency')?.value ?? currency
      return parseDecimal(text.replace(currency, '').replace(sign, '').trim(), language, digits)
    },
    show: (value, { number }) =>
      number(value, {
        ...style,
        maximumFractionDigits: Math.min(Math.max(digits.fraction, usual), 20),
      }),
  }
}

const points = new Map<string, string>()

function pointOf({ tag }: Language): string {
  const point = points.get(tag) ?? (0.5).toLocaleString(tag, { numberingSystem: 'latn' }).charAt(1)
  points.set(tag, point)
  return point
}

/** The reader's own way of writing it comes first, so `1.234` is over a thousand in German. */
function parseDecimal(text: string, language: Language, digits: Digits): Parsed<string> {
  if (text.length > LONGEST) return NO_NUMBER
  const [, sign, body = ''] = /^([-−+]?)\s*(.*)$/s.exec(text) ?? []
  const [own, other] = pointOf(language) === ',' ? [',', '.'] : ['.', ',']
  const [whole, fraction] = split(body, own, other) ?? split(body, other, own) ?? []
  if (whole === undefined || fraction === undefined) return NO_NUMBER
  if (whole.length > (digits.whole ?? LONGEST)) return { message: 'This number is too large.' }
  const count = digits.fraction ?? LONGEST
  if (/[1-9]/.test(fraction.slice(count)))
    return count === 0
      ? { message: 'Enter a whole number.' }
      : { message: 'Use at most {count} decimal places.', values: { count } }
  const decimals =
    digits.fraction === undefined ? fraction : fraction.slice(0, count).padEnd(count, '0')
  const minus = sign && sign !== '+' && /[1-9]/.test(whole + fraction) ? '-' : ''
  return { value: `${minus}${whole || 0}${decimals && '.'}${decimals}` }
}

/** The digits before and after `point`, if any separators stand where thousands do. */
function split(text: string, point: string, thousands: string): [string, string] | undefined {
  const separator = `[${thousands}\\s'’]`
  const grouped = `[1-9]\\d{0,2}(?:${separator}\\d{3})+|[1-9]\\d?(?:,\\d\\d)+,\\d{3}`
  const found = new RegExp(`^(?=.*\\d)(\\d*|${grouped})(?:[${point}](\\d*))?$`).exec(text)
  return found
    ? [(found[1] ?? '').replace(/\D/g, '').replace(/^0+/, ''), found[2] ?? '']
    : undefined
}
