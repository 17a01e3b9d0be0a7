import type { Translating } from '../shared/languages/phrase.ts'
import type { Errors } from '../shared/outcome.ts'
import { choicesOf, type Field, type FieldValue } from './fields.ts'
import { checkboxKind, choiceKind } from './kinds/choices.ts'
import type { PlainKind } from './kinds/kind.ts'
import { numberKind } from './kinds/numbers.ts'
import { textKind } from './kinds/texts.ts'
import { dateKind } from './kinds/times.ts'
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
  if (field.type === 'longText') return text.replace(/\r\n?/g, '\n')
  if (!field.type || field.type === 'text') return text.replace(/[\r\n]/g, '')
  const parsed = kindOf(field).parse(text)
  return 'value' in parsed ? parsed.value : null
}

async function checkField(scope: Translating, field: Field, given: unknown): Promise<Checked> {
  const { t } = scope.caller
  const refuse = (message: string): Checked => ({ value: null, problems: [message] })
  if (given instanceof Object) return refuse(t('Enter a single value.'))
  const text = String(given ?? '')
    .replace(/\r\n?/g, '\n')
    .trim()

  if (!text && field.type !== 'checkbox') return { value: null, problems: [] }
  const parsed = kindOf(field).parse(text)
  if ('message' in parsed) return refuse(t(parsed.message, parsed.values))
  return { value: parsed.value, problems: await verify(scope, field, parsed.value) }
}

function kindOf(field: Field): PlainKind<string | number | boolean> {
  if (field.type === 'checkbox') return checkboxKind
  if (field.type === 'number') return numberKind
  if (field.type === 'select') return choiceKind(choicesOf(field.options))
  if (field.type === 'date') return dateKind
  return textKind(field.type === 'longText' ? LONGEST.longText : LONGEST.text)
}

function verify(scope: Translating, field: Field, value: FieldValue): Promise<string[]> {
  if (field.type === 'checkbox')
    return askVerifiers(scope, [field.validate], Boolean(value), undefined)
  if (field.type === 'number')
    return askVerifiers(scope, [field.validate], Number(value), undefined)
  return askVerifiers(scope, [field.validate], String(value), undefined)
}
