// What a Drizzle column says about its field.

import type { PgColumn } from 'drizzle-orm/pg-core'
import { choicesOf } from '../fields/fields.ts'
import { checkboxKind, choiceKind } from '../fields/kinds/choices.ts'
import { type FieldKind, storedAs } from '../fields/kinds/kind.ts'
import { markdownKind } from '../fields/kinds/markdown.ts'
import { type Digits, decimalKind, integerKind, moneyKind } from '../fields/kinds/numbers.ts'
import { emailKind, longTextKind, textKind, urlKind } from '../fields/kinds/texts.ts'
import { dateKind, dateTimeKind } from '../fields/kinds/times.ts'
import { isUuid } from '../files/store.ts'
import { instantOf } from '../shared/languages/moments.ts'
import { labelOf } from '../shared/words.ts'
import type { ModelField, TypeName } from './options.ts'

const LONGEST = { text: 1000, longText: 50_000 }
const TEXT = /^(text|varchar|char|citext)\b/
const INTEGER = /^(small|big)?(int|integer|serial)$/
const JSON_COLUMN = [/^jsonb$/, 'jsonb'] as const

/** The SQL types that can hold each, and what to write for one. Where several fit a column, the first is its default. */
const COLUMNS: Record<Exclude<TypeName, 'user'>, readonly [RegExp, string]> = {
  text: [/^(text|varchar|char|citext|uuid)\b(?!.*\[)/, 'text or varchar'],
  integer: [INTEGER, 'integer'],
  decimal: [/^(numeric[^[]*|real|double precision)$/, 'numeric'],
  checkbox: [/^boolean$/, 'boolean'],
  date: [/^date$/, 'date'],
  dateTime: [/^timestamp[^[]*$/, 'timestamp'],
  longText: [TEXT, 'text'],
  markdown: [TEXT, 'text'],
  email: [TEXT, 'text'],
  url: [TEXT, 'text'],
  select: [TEXT, 'text or an enum'],
  money: [/^numeric[^[]*$/, 'numeric, in its default mode'],
  file: JSON_COLUMN,
  files: JSON_COLUMN,
}

export function defaultTypeOf(
  column: PgColumn,
  { options, currency }: ModelField,
): string | undefined {
  if (options || column.enumValues?.length) return 'select'
  if (currency) return 'money'
  if (JSON_COLUMN[0].test(column.getSQLType())) return undefined
  return Object.entries(COLUMNS).find(([, [fits]]) => fits.test(column.getSQLType()))?.[0]
}

/** What kind of column the type needs, if this is not one. */
export function misfitOf(type: Exclude<TypeName, 'user'>, column: PgColumn): string | undefined {
  const [fits, needed] = COLUMNS[type]
  if (type === 'select' && column.enumValues?.length) return undefined
  const isInexact = type === 'money' && column.dataType !== 'string'
  return fits.test(column.getSQLType()) && !isInexact ? undefined : needed
}

export function choicesFor(column: PgColumn, { options }: ModelField): [string, string][] {
  if (options && !Array.isArray(options)) return choicesOf(options)
  const values: readonly string[] = options ?? column.enumValues ?? []
  return values.map((value) => [value, /^[a-z][a-z\d_]*$/.test(value) ? labelOf(value) : value])
}

export function kindFor(type: TypeName, column: PgColumn, field: ModelField): FieldKind {
  const length = field.maxLength ?? sizesOf(column)[0]
  switch (type) {
    case 'longText':
      return longTextKind(length ?? LONGEST.longText)
    case 'markdown':
      return markdownKind(length ?? LONGEST.longText)
    case 'email':
      return emailKind(length)
    case 'url':
      return urlKind(length)
    case 'checkbox':
      return checkboxKind
    case 'select':
      return choiceKind(choicesFor(column, field))
    case 'money':
      return moneyKind(field.currency ?? '', digitsOf(column))
    case 'decimal':
      return decimalKindFor(column)
    case 'date':
      return column.dataType === 'string'
        ? dateKind
        : storedAs(
            dateKind,
            (day) => new Date(day),
            (time) => time.toISOString().slice(0, 10),
          )
    case 'dateTime':
      return column.dataType === 'date'
        ? dateTimeKind
        : storedAs(
            dateTimeKind,
            (time) => time.toISOString(),
            (text) => instantOf(text, 'UTC'),
          )
    default:
      return keyKindFor(column, length)
  }
}

/** For an integer, a UUID or a line of text: whatever a key can be. */
export function keyKindFor(column: PgColumn, maxLength = LONGEST.text): FieldKind {
  const type = column.getSQLType()
  if (type === 'uuid')
    return {
      parse: (text) =>
        isUuid(text) ? { value: text.toLowerCase() } : { message: 'This is not valid.' },
    }
  if (!INTEGER.test(type)) return textKind(maxLength)
  if (column.dataType === 'bigint') return integerKind(2n ** 63n - 1n)
  const bits = type.startsWith('small') ? 15n : type.startsWith('big') ? 53n : 31n
  return storedAs(integerKind(2n ** bits - 1n), Number, BigInt)
}

function decimalKindFor(column: PgColumn): FieldKind {
  const kind = decimalKind(digitsOf(column))
  if (column.dataType === 'string') return kind
  const inFull = (value: number | bigint): string =>
    value.toLocaleString('en', { useGrouping: false, maximumFractionDigits: 20 })
  return storedAs<string, number | bigint>(
    kind,
    column.dataType === 'bigint' ? BigInt : Number,
    inFull,
  )
}

function digitsOf(column: PgColumn): Digits {
  const [precision, scale = 0] = sizesOf(column)
  if (precision) return { whole: precision - scale, fraction: scale }
  return { whole: 30, fraction: column.dataType === 'bigint' ? 0 : undefined }
}

/** The numbers in `varchar(80)` or `numeric(12, 2)`. */
function sizesOf(column: PgColumn): number[] {
  return column.getSQLType().match(/\d+/g)?.map(Number) ?? []
}
