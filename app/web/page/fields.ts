import { choicesOf } from '../../fields/fields.ts'
import type { Translate } from '../../shared/languages/phrase.ts'
import type { TemplateData } from '../../shared/templates/compiler.ts'
import { attribute, type Html, raw, toMarkup } from '../../shared/templates/html.ts'
import type { Context } from '../context.ts'
import type { FieldOptions } from './helper-types.ts'
import { inputValueOf } from './time-inputs.ts'

export const FIELD_OPTIONS = new Set([
  'id',
  'label',
  'type',
  'value',
  'hint',
  'options',
  'blank',
  'autofocus',
])

type Render = (template: string, data: TemplateData) => Html

/** The `field` helper. */
export function drawField(
  context: Context,
  render: Render,
  name: string,
  given: FieldOptions = {},
): Html {
  const { type = given.options ? 'select' : 'text' } = given
  const value = valueFor(context, name, type, given)
  if (type === 'hidden') return hiddenInput(name, value)
  const { errors, services, language } = context
  const id = context.forms.idFor(given.id ?? keyOf(name))
  const isPlain =
    !errors && id === name && type !== 'checkbox' && type !== 'radio' && !given.multiple
  const drawWith = (shown: unknown): Html =>
    drawControl(context, render, name, id, type, given, shown)
  const cached =
    isPlain &&
    services.fieldCaches?.get(language)?.fill(name, given, textsOf(value, type)[0] ?? '', drawWith)
  return cached || drawWith(value)
}

function drawControl(
  context: Context,
  render: Render,
  name: string,
  id: string,
  type: string,
  given: FieldOptions,
  value: unknown,
): Html {
  const { hint, options, blank } = given
  const { t } = context
  const label = t(given.label ?? name)
  const isRejected = context.errors !== undefined && context.forms.isInSentForm
  const key = keyOf(name)
  const errors = (isRejected && context.errors?.get(key)) || []
  const isGroup = type === 'radio' || (type === 'checkbox' && options !== undefined)
  const describedBy = (
    (hint ? `${id}-hint` : '') + (errors.length > 0 ? ` ${id}-error` : '')
  ).trim()

  let control = `${isGroup ? '' : ` id="${id}"`} name="${toMarkup(name)}"`
  const limitOf = (limit: unknown): unknown =>
    inputValueOf(limit, { type, step: given.step }, context.services.config.timeZone)
  for (const [option, setting] of Object.entries(given)) {
    if (FIELD_OPTIONS.has(option)) continue
    control += attribute(option, option === 'min' || option === 'max' ? limitOf(setting) : setting)
  }
  // After a refusal, the focus goes to the first error.
  if (context.errors ? errors.length > 0 && context.forms.shownErrors.size === 0 : given.autofocus)
    control += ' autofocus'
  if (describedBy) control += ` aria-describedby="${describedBy}"`
  if (errors.length > 0) {
    control += ' aria-invalid="true"'
    context.forms.shownErrors.add(key)
  }

  const typed = isRejected && !given.disabled ? context.input.typed(name) : undefined
  return render(isGroup ? 'partials/choices' : 'partials/field', {
    id,
    label,
    type,
    hint: hint && t(hint),
    blank: blank && t(blank),
    errors,
    describedBy,
    choices: options ? choicesIn(options, t) : isGroup ? [[String(value), label]] : [],
    control: raw(control),
    values: type === 'password' || type === 'file' ? [] : (typed ?? textsOf(value, type)),
    isMultiple: given.multiple,
  })
}

function valueFor(context: Context, name: string, type: string, given: FieldOptions): unknown {
  const { input, services } = context
  if (context.forms.isInSearchForm && !('value' in given) && type !== 'hidden')
    return input.query.getAll(name)
  return inputValueOf(given.value, { type, step: given.step }, services.config.timeZone)
}

export function hiddenInput(name: string, value: unknown): Html {
  return raw(`<input type="hidden" name="${toMarkup(name)}" value="${toMarkup(value)}">`)
}

function choicesIn(options: NonNullable<FieldOptions['options']>, t: Translate): unknown[][] {
  if (isMap(options)) return [...options].map(([value, label]) => [String(value), label])
  return choicesOf(options).map(([value, label]) => {
    if (typeof label !== 'object') return [String(value), t(String(label))]
    throw new TypeError('options must be a list of values, an object of labels, or a Map.')
  })
}

function isMap(value: unknown): value is ReadonlyMap<unknown, unknown> {
  return value instanceof Map
}

/** The name that a field's errors go under. */
function keyOf(name: string): string {
  return name.endsWith('[]') ? name.slice(0, -2) : name
}

/** A value as the texts that a browser would send for it. */
function textsOf(value: unknown, type: string): string[] {
  if (Array.isArray(value)) return value.map(String)
  if (value === undefined || value === null || (type === 'checkbox' && !value)) return []
  return [String(value)]
}
