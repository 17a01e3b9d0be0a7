// Searching, filtering and sorting. A field that is not declared, or that the asker may not see, is ignored.

import { eq, gte, is, lt, lte, type SQL, type SQLWrapper, sql } from 'drizzle-orm'
import { PgEnumColumn } from 'drizzle-orm/pg-core'
import { type Answer, join } from '../access/row-rules.ts'
import { dateKind } from '../fields/kinds/times.ts'
import { addSeconds, DAY } from '../shared/clock.ts'
import { instantOf } from '../shared/languages/moments.ts'
import type { Access } from './access.ts'
import { type Field, isRelation, isText } from './field.ts'
import { targetOf, titleAt } from './relations.ts'

const LONGEST_SEARCH = 200
const MOST_WORDS = 10

export interface Order {
  /** As `sort` spells it. */
  name: string
  /** What is compared before the id. */
  by: SQL | undefined
  isDescending: boolean
}

/** By default the title and all the texts. */
export function searchedFields({ fields, definition }: Access, keys?: readonly string[]): Field[] {
  return fields.filter(
    (field) => keys?.includes(field.key) ?? (isText(field) || field === definition.title),
  )
}

/** Each word must be in one of the fields. */
export function searchFor(access: Access, text: string, keys?: readonly string[]): Answer {
  const fields = searchedFields(access, keys)
  const words = text.slice(0, LONGEST_SEARCH).toWellFormed().match(/\S+/g) ?? []
  const inAny = (word: string): Answer =>
    join(
      'or',
      fields.map((field) => contains(comparedFor(access, field), word)),
    )
  return join('and', words.slice(0, MOST_WORDS).map(inAny))
}

export function contains(value: SQLWrapper, whole: string): SQL {
  const text = whole.slice(0, LONGEST_SEARCH).toWellFormed()
  if (/^[ -~]*$/.test(text))
    return sql`${value}::text ilike ${`%${text.replace(/[\\%_]/g, '\\$&')}%`}`
  // A database with the locale C knows the case of no letter outside ASCII.
  const pattern = text.replace(/./gsu, (sign) => {
    const cases = [sign, sign.toLowerCase(), sign.toUpperCase()].filter(
      (each) => [...each].length === 1,
    )
    return /[!-/:-@[-`{-~]/.test(sign) ? `\\${sign}` : `[${cases.join('')}]`
  })
  return sql`${value}::text ~ ${pattern}`
}

/** The names under which a query can filter by this field. */
export function filterNamesOf(field: Field): string[] {
  const { key, kind, files } = field
  if (files || ['action', 'q', 'sort', 'page', 'submit', 'Submit'].includes(key)) return []
  if (isRelation(field)) return [key, `${key}.name`]
  return kind.filter === 'range' ? [key, `${key}.from`, `${key}.to`] : [key]
}

export function filtersIn(access: Access, query: URLSearchParams): Answer {
  const conditions = access.fields.flatMap((field) =>
    filterNamesOf(field).map((name) => {
      const texts = query
        .getAll(name)
        .map((text) => text.trim())
        .filter(Boolean)
        .slice(0, 100)
      const part = name.slice(field.key.length + 1)
      return (
        texts.length === 0 ||
        join(
          'or',
          texts.map((text) => filterBy(access, field, part, text)),
        )
      )
    }),
  )
  return join('and', conditions)
}

export function canSortBy({ files, kind, column }: Field): boolean {
  return !files && !kind.isLong && column.getSQLType() !== 'json'
}

/** The first of these that can be used, or else the newest first. */
export function orderOf(access: Access, ...wishes: (string | null | undefined)[]): Order {
  for (const name of [...wishes, access.definition.options.sort]) {
    const key = name?.replace(/^-/, '') ?? ''
    const field = access.field(key)
    const isDescending = key !== name
    if (name && key === 'id') return { name, by: undefined, isDescending }
    if (name && field && canSortBy(field))
      return { name, by: sortedFor(access, field), isDescending }
  }
  return { name: '-id', by: undefined, isDescending: true }
}

/** The id ends every order, so that equal values do not repeat across pages. */
export function orderBy({ definition }: Access, { by, isDescending }: Order): SQL[] {
  const direction = sql.raw(isDescending ? 'desc' : 'asc')
  return [...(by ? [by] : []), definition.table.id].map((each) => sql`${each} ${direction}`)
}

/** A value that cannot be read matches no row. */
function filterBy(access: Access, field: Field, part: string, text: string): Answer {
  const { column, kind, type } = field
  const { language } = access.asker
  if (part === 'name' || kind.filter === 'contains')
    return contains(comparedFor(access, field), text)
  if (type === 'dateTime' && 'value' in dateKind.parse(text)) {
    const next = addSeconds(new Date(text), DAY).toISOString().slice(0, 10)
    const startOf = (day: string): SQL => sql`${instantOf(day, language.timeZone).toISOString()}`
    return join('and', [
      part === 'to' || text < '0002' || gte(column, startOf(text)),
      part === 'from' || text > '9999' || lt(column, startOf(next)),
    ])
  }
  const parsed = kind.parse(text, language)
  if (!('value' in parsed)) return false
  if (type === 'checkbox' && !parsed.value) return sql`${column} is not true`
  return (part === 'from' ? gte : part === 'to' ? lte : eq)(column, parsed.value)
}

function comparedFor({ asker }: Access, field: Field): SQL {
  return isRelation(field) ? titleAt(field.column, targetOf(field, asker)) : sql`${field.column}`
}

/** Choices come in the order of their declaration, which an enum has by itself. */
function sortedFor(access: Access, field: Field): SQL {
  const { choices, column } = field
  if (!choices || is(column, PgEnumColumn)) return comparedFor(access, field)
  const values = sql.join(
    choices.map(([value]) => sql`${value}`),
    sql`, `,
  )
  return sql`array_position(array[${values}]::text[], ${column}::text)`
}
