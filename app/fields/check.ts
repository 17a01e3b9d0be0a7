import { z } from 'zod'
import type { Translating } from '../shared/languages/phrase.ts'
import type { Errors } from '../shared/outcome.ts'
import { choicesOf, type Field, type FieldValue } from './fields.ts'
import type { FieldSettings } from './settings.ts'
import { askVerifiers } from './verifiers.ts'

const LONGEST = { text: 200, longText: 10_000 }

export type FieldScope = Translating & { config: FieldSettings }

export interface FieldSource {
  /** Typed values, or the text that a form sends for them. Undeclared names are ignored. */
  given: Record<string, unknown>
  /** A member's own form must fill required fields, ignores admin-only ones, and omits an unticked box. */
  isOwnForm: boolean
  /** Whether a field that is not given stays as it is. */
  isPartial: boolean
}

interface Checked {
  value: FieldValue
  problems: string[]
}

export async function checkFields(
  scope: FieldScope,
  { given, isOwnForm, isPartial }: FieldSource,
  declared = scope.config.fields,
): Promise<{ values: Record<string, FieldValue>; errors: Errors }> {
  const values: Record<string, FieldValue> = {}
  const errors: Errors = {}
  for (const [name, field] of Object.entries(declared)) {
    if (isOwnForm && field.adminOnly) continue
    const isUnticked = isOwnForm && field.type === 'checkbox'
    if (isPartial && given[name] === undefined && !isUnticked) continue
    const { value, problems } = await checkField(scope, field, given[name])
    const isMissing =
      isOwnForm && field.required && problems.length === 0 && (value === null || value === false)
    values[name] = value
    errors[name] = isMissing ? [scope.caller.t('This field is required.')] : problems
  }
  return { values, errors }
}

/** A control cannot hold every stored value, such as an option that is gone, or a line break in one line. */
export function sentIfUntouched(field: Field, stored: unknown): FieldValue {
  if (field.type === 'checkbox') return Boolean(stored)
  const text = stored instanceof Object ? '' : String(stored ?? '').trim()
  if (field.type === 'number') return toNumber(text) ?? null
  if (field.type === 'select') return isOption(field.options, text) ? text : null
  if (field.type === 'date') return isDate(text) ? text : null
  return text.replace(/\r\n?|\n/g, field.type === 'longText' ? '\n' : '')
}

async function checkField(scope: Translating, field: Field, given: unknown): Promise<Checked> {
  const { t } = scope.caller
  const refuse = (message: string): Checked => ({ value: null, problems: [message] })
  if (given instanceof Object) return refuse(t('Enter a single value.'))
  const text = String(given ?? '')
    .replace(/\r\n?/g, '\n')
    .trim()

  if (field.type === 'checkbox') {
    const value = !['', 'false', 'f', 'off', 'no', 'n', '0', '0.0'].includes(text.toLowerCase())
    return { value, problems: await askVerifiers(scope, [field.validate], value, undefined) }
  }
  if (!text) return { value: null, problems: [] }
  if (field.type === 'number') {
    const value = toNumber(text)
    if (value === undefined) return refuse(t('Enter a number.'))
    return { value, problems: await askVerifiers(scope, [field.validate], value, undefined) }
  }
  if (field.type === 'select' && !isOption(field.options, text)) {
    return refuse(t('Choose one of the options.'))
  }
  if (field.type === 'date' && !isDate(text)) {
    return refuse(t('Enter a date like 2001-12-31.'))
  }
  const count = field.type === 'longText' ? LONGEST.longText : LONGEST.text
  if ([...text].length > count) return refuse(t('Use at most {count} characters.', { count }))
  return { value: text, problems: await askVerifiers(scope, [field.validate], text, undefined) }
}

function toNumber(text: string): number | undefined {
  const isDecimal = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(text)
  return isDecimal && Number.isFinite(Number(text)) ? Number(text) : undefined
}

function isOption(options: Parameters<typeof choicesOf>[0], text: string): boolean {
  return choicesOf(options).some(([value]) => value === text)
}

function isDate(text: string): boolean {
  return z.iso.date().safeParse(text).success
}
