// Checks what is about to be written, whether a form or the site's code has given it.

import { isDeepStrictEqual } from 'node:util'
import { is, SQL } from 'drizzle-orm'
import { formatValue, type Parsed } from '../fields/kinds/kind.ts'
import { askVerifiers } from '../fields/verifiers.ts'
import { type Errors, failureOf } from '../shared/outcome.ts'
import { HttpError, Rejection } from '../web/http-errors.ts'
import type { Access } from './access.ts'
import { checkAttachments } from './attachments.ts'
import { type Field, isRelation, shownDefaultOf } from './field.ts'
import { occasionOf, onlyTeamFor } from './offers.ts'
import type { AnyRow } from './options.ts'
import { Picker } from './picker.ts'

const REQUIRED = { message: 'This field is required.' }
const NOT_OFFERED = { message: 'Choose one of the options.' }

/** What a person has typed, as against a value from code. */
export class Typed {
  constructor(
    readonly text: string,
    /** A picker's search is no id, and JSON writes its numbers alike in every language. */
    readonly source: 'form' | 'search' | 'json' = 'form',
  ) {}
}

export interface Given {
  values: AnyRow
  /** What has been found wrong already. */
  errors?: Errors
}

interface Setting {
  isNew: boolean
  /** What the field holds, and may keep although it is not offered. */
  was: unknown
  picker: Picker | undefined
}

interface Checked {
  /** Undefined leaves the column as it is, or to its default. */
  value?: unknown
  problems?: string[]
}

/** Gives the values that are to be written, or rejects with everything that is wrong. */
export async function checkValues(
  access: Access,
  given: Given,
  before: AnyRow | undefined,
): Promise<AnyRow> {
  const { definition } = access
  const values: AnyRow = {}
  const errors: Errors = {}
  for (const [key, value] of Object.entries(given.values)) {
    definition.column(key, 'a value')
    // A row that was read can be handed back whole.
    const isAsItWas =
      before && (key === 'id' || access.field(key)) && isDeepStrictEqual(value, before[key])
    if (value === undefined || isAsItWas) continue
    if (!access.maySet(key, !before))
      throw new HttpError(403, `${access.asker.user} may not set "${key}" in "${definition.name}".`)
    const isPromise = typeof Reflect.get(Object(value), 'then') === 'function'
    if (isPromise || (is(value, SQL) && definition.fields.some((field) => field.key === key)))
      throw new TypeError(
        `The value for "${key}" is ${isPromise ? 'a promise. Await it' : 'SQL, which cannot be checked. Set it in beforeSave'}.`,
      )
    values[key] = value
  }
  const editable = access.editable(!before)
  const { team } = definition
  if (team && !before && isBlank(values[team.key])) values[team.key] = onlyTeamFor(access)
  // The team comes first, because it limits what the others may name.
  for (const field of new Set([...(team ? [team] : []), ...definition.fields])) {
    const { key } = field
    const isMoved = before && team && team.key in values && field !== team && isRelation(field)
    if (isMoved && !(key in values) && key !== definition.options.owner) values[key] = before[key]
    const isOwed = !before && editable.includes(field) && key !== definition.options.owner
    if (given.errors?.[key]?.length) delete values[key]
    if (!(key in values || isOwed) || given.errors?.[key]?.length) continue
    const picker = isRelation(field)
      ? new Picker(field, access, occasionOf(access, before, field === team ? {} : values))
      : undefined
    const was = isMoved ? undefined : before?.[key]
    const { value, problems = [] } = await checkField(access, field, values[key], {
      isNew: !before,
      was,
      picker,
    })
    errors[key] = problems
    if (value === undefined || (before && isDeepStrictEqual(value, before[key]))) delete values[key]
    else values[key] = value
  }
  const failure = failureOf(given.errors ?? {}, errors)
  if (failure) throw new Rejection(failure.errors)
  return values
}

async function checkField(
  access: Access,
  field: Field,
  given: unknown,
  { isNew, was, picker }: Setting,
): Promise<Checked> {
  const { asker } = access
  const { t } = asker.language
  const { column, files, options } = field
  const verified = async (value: unknown): Promise<Checked> => ({
    value,
    problems: await askVerifiers({ caller: { t } }, [options.validate], value, undefined),
  })
  const required = { problems: [t(REQUIRED.message)] }

  if (files) {
    const { files: all, problems } = await checkAttachments(asker, files, given, was)
    if (problems.length > 0) return { problems }
    if (all.length === 0) return field.isRequired ? required : { value: files.isMany ? [] : null }
    return verified(files.isMany ? all : all[0])
  }
  if (isBlank(given) && !(field.type === 'checkbox' && given !== undefined)) {
    const hasDefault = isNew && column.hasDefault && column.default !== ''
    if (
      hasDefault &&
      (given === undefined ||
        column.notNull ||
        (given instanceof Typed && shownDefaultOf(field) === undefined))
    )
      return {}
    if (field.isRequired) return required
    if (field.type === 'checkbox') return { value: false }
    return { value: column.notNull ? '' : null }
  }
  const parsed = await parse(access, field, given, picker)
  if ('message' in parsed) return { problems: [t(parsed.message, parsed.values)] }
  const { value } = parsed
  if (field.isRequired && value === false) return required
  if (picker && value !== was && !(await picker.offers(value)))
    return { problems: [t(NOT_OFFERED.message)] }
  return verified(value)
}

function isBlank(given: unknown): boolean {
  return given instanceof Typed ? !given.text.trim() : (given ?? '') === ''
}

async function parse(
  { asker }: Access,
  field: Field,
  given: unknown,
  picker?: Picker,
): Promise<Parsed<unknown>> {
  const { kind } = field
  const { english } = asker.services.languages
  if (given instanceof Typed) {
    const text = kind.isLong ? given.text.trimEnd() : given.text.trim()
    if (given.source !== 'search' || !picker)
      return kind.parse(text, given.source === 'json' ? english : asker.language)
    const { matches, isExact } = await picker.search(text)
    if (isExact) return { value: matches[0]?.id }
    return matches.length > 0
      ? { message: 'Choose one of the matches.' }
      : { message: 'Nothing matches this.' }
  }
  // Code is held to the same checks, by way of the text for its value. A time keeps its seconds and zone.
  if (field.type === 'dateTime' && given instanceof Date)
    return kind.parse(given.toJSON() ?? '', english)
  return kind.parse(typeof given === 'string' ? given : formatValue(kind, given, english), english)
}
