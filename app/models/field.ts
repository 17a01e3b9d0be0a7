import { getTableName, is, SQL } from 'drizzle-orm'
import { getTableConfig, type PgColumn, PgDialect } from 'drizzle-orm/pg-core'
import type { FieldKind } from '../fields/kinds/kind.ts'
import { SetupError } from '../shared/setup-error.ts'
import { labelOf } from '../shared/words.ts'
import { columnsReferredBy } from './check-rules.ts'
import { choicesFor, defaultTypeOf, keyKindFor, kindFor, misfitOf } from './column-kinds.ts'
import { type ModelField, TYPE_NAMES, type TypeName } from './options.ts'

const MAX_BYTES = 10 * 1024 * 1024
const MAX_FILES = 5

export interface FileLimits {
  isMany: boolean
  maxFiles: number
  maxBytes: number
  accept: readonly string[] | undefined
}

/** A declared field, with all that follows from its column. */
export interface Field {
  key: string
  column: PgColumn
  options: ModelField
  /** `row` names a row of another model, and `own` has a kind of the site's. */
  type: TypeName | 'row' | 'team' | 'own'
  kind: FieldKind
  label: string
  choices: [value: string, label: string][] | undefined
  files: FileLimits | undefined
  /** Whether an empty value is refused. */
  isRequired: boolean
  /** Whether only the database sets it. */
  isComputed: boolean
}

export function defineField(key: string, column: PgColumn, options: ModelField): Field {
  const type = typeOf(key, column, options)
  const namesRow = type === 'row' || type === 'user' || type === 'team'
  const isMany = type === 'files'
  const { maxFiles = MAX_FILES, maxBytes = MAX_BYTES, accept } = options
  const canBeEmpty = !column.notNull || column.default === '' || type === 'checkbox' || isMany
  return {
    key,
    column,
    options,
    type,
    kind:
      options.type instanceof Object
        ? options.type
        : namesRow || type === 'own'
          ? keyKindFor(column)
          : kindFor(type, column, options),
    label:
      options.label ?? labelOf(key.replace(namesRow ? /(?<=.)(Id|_id)$/ : /(?<=.)(At|_at)$/, '')),
    choices: type === 'select' ? choicesFor(column, options) : undefined,
    files:
      isMany || type === 'file'
        ? { isMany, maxFiles: isMany ? maxFiles : 1, maxBytes, accept }
        : undefined,
    isRequired: options.required || !canBeEmpty,
    isComputed: key === 'id' || Boolean(column.generated ?? column.generatedIdentity),
  }
}

export function isRelation({ type }: Field): boolean {
  return type === 'row' || type === 'user' || type === 'team'
}

/** What a new row's control holds. Undefined for a default that is worked out when the row is saved. */
export function shownDefaultOf({ column, type }: Field): unknown {
  // A box has no way to be left empty.
  const value: unknown = column.default ?? (type === 'checkbox' ? column.defaultFn?.() : undefined)
  if (!is(value, SQL)) return value
  return type === 'checkbox' ? /^true$/i.test(new PgDialect().sqlToQuery(value).sql) : undefined
}

export function isText({ type }: Field): boolean {
  return ['text', 'longText', 'markdown', 'email', 'url'].includes(type)
}

function typeOf(key: string, column: PgColumn, options: ModelField): Field['type'] {
  const refuse = (problem: string): never => {
    throw new SetupError(
      `The model of "${getTableName(column.table)}": the field "${key}" ${problem}`,
    )
  }
  if (options.type instanceof Object) return 'own'
  if (options.from) return 'row'
  const referred = tableReferredBy(column)
  if (referred === 'portico.teams') return 'team'
  if (options.type === 'user' || options.among || referred === 'portico.users') return 'user'
  // As a plain number, it could be set to the id of a row that its writer may not see.
  if (referred && !options.type && key !== 'id')
    return refuse(`refers to the table "${referred}". Name that table's model in "from".`)
  const type = TYPE_NAMES.find((name) => name === (options.type ?? defaultTypeOf(column, options)))
  if (!type || type === 'user')
    return refuse(
      `has a column of type ${column.getSQLType()}, which does not say what it means. Give it a "type".`,
    )
  const needed = misfitOf(type, column)
  if (needed)
    refuse(`is of type ${type}, so its column must be ${needed}. It is ${column.getSQLType()}.`)
  if (type === 'money' && !options.currency) refuse("needs a currency, as in currency: 'EUR'.")
  if (type === 'select' && choicesFor(column, options).length === 0) refuse('needs "options".')
  return type
}

function tableReferredBy(column: PgColumn): string | undefined {
  const [referred] = columnsReferredBy(column)
  if (!referred) return undefined
  const { schema, name } = getTableConfig(referred.table)
  return schema ? `${schema}.${name}` : name
}
