import { getTableColumns, is } from 'drizzle-orm'
import { getTableConfig, type PgColumn, PgTable } from 'drizzle-orm/pg-core'
import pluralize from 'pluralize'
import type { RowRule } from '../access/row-rules.ts'
import type { FieldKind } from '../fields/kinds/kind.ts'
import { didYouMean, SetupError } from '../shared/setup-error.ts'
import { labelOf } from '../shared/words.ts'
import { checkOptions, modelSchema } from './check-options.ts'
import { faultInRules } from './check-rules.ts'
import { checkTeam } from './check-team.ts'
import { keyKindFor } from './column-kinds.ts'
import { defineField, type Field } from './field.ts'
import type { AnyModel, AnyOptions, ModelTable, RowRules } from './options.ts'

export type Operation = 'read' | 'create' | 'update' | 'delete'

const byModel = new WeakMap<object, Definition>()
const byTable = new WeakMap<object, Definition[]>()

/** A model's options, checked and completed. */
export class Definition {
  /** The table's, with its schema unless that is `public`. */
  readonly name: string
  readonly columns: Record<string, PgColumn>
  readonly fields: Field[]
  readonly rules: Record<Operation, RowRule[]>
  readonly idKind: FieldKind
  readonly title: Field | undefined
  readonly team: Field | undefined
  readonly label: string
  readonly plural: string

  constructor(
    readonly table: ModelTable,
    readonly options: AnyOptions,
  ) {
    if (!is(table, PgTable))
      throw new SetupError('The first argument of model() must be a Drizzle table.')
    const { schema = 'public', name } = getTableConfig(table)
    this.name = schema === 'public' ? name : `${schema}.${name}`
    checkOptions(`The model of "${this.name}"`, modelSchema, options)
    if (!table.id?.primary || !table.id.hasDefault)
      this.refuse(
        'its table needs a primary key named id that fills itself in, as an identity or a UUID does.',
      )
    this.columns = getTableColumns(table)
    this.idKind = keyKindFor(table.id)
    this.fields = Object.entries(options.fields).map(([key, field = {}]) =>
      defineField(key, this.column(key, 'fields'), field),
    )
    if (options.owner) this.column(options.owner, 'owner')
    if (options.sort && !/^-?id$/.test(options.sort))
      this.field(options.sort.replace(/^-/, ''), 'sort')
    this.title = options.title
      ? this.field(options.title, 'title')
      : this.fields.find(({ type }) => type === 'text' || type === 'email')
    // Two titles could otherwise name each other without end.
    if (this.title?.files || typeof this.title?.options.from === 'function')
      this.refuse(
        'its title cannot be a file, or the row of a model that is declared later. Name another field.',
      )
    this.team = options.team ? this.field(options.team, 'team') : undefined
    // A model that is declared later cannot be asked yet.
    checkTeam(
      this,
      ({ options: { from } }) =>
        typeof from === 'function' || Definition.find(from)?.team !== undefined,
    )
    for (const setting of ['read', 'write', 'create', 'update', 'delete'] as const)
      this.checkRules(setting, options[setting])
    const { read, write, create = write, update = write, delete: remove = write } = options
    this.rules = {
      read: listOf(read),
      create: listOf(create),
      update: listOf(update),
      delete: listOf(remove),
    }
    this.label = options.label ?? pluralize.singular(labelOf(name))
    this.plural = options.plural ?? pluralize.plural(this.label)
  }

  static of(model: AnyModel): Definition {
    const definition = byModel.get(model)
    if (definition) return definition
    throw new SetupError('This needs a model, as model(table, …) returns it. A table is not one.')
  }

  static find(value: unknown): Definition | undefined {
    return value instanceof Object ? byModel.get(value) : undefined
  }

  /** Those that have been declared for this table so far. */
  static allOf(table: unknown): Definition[] {
    return (table instanceof Object && byTable.get(table)) || []
  }

  register(model: AnyModel): void {
    byModel.set(model, this)
    byTable.set(this.table, [...Definition.allOf(this.table), this])
  }

  /** `setting` is where the key was written, for the message. */
  field(key: string, setting: string): Field {
    const keys = this.fields.map((field) => field.key)
    return (
      this.fields.find((field) => field.key === key) ??
      this.refuse(
        `${setting} names "${key}", which is not one of its fields.${didYouMean(key, keys)}`,
      )
    )
  }

  column(key: string, setting: string): PgColumn {
    const column = Object.hasOwn(this.columns, key) ? this.columns[key] : undefined
    return (
      column ??
      this.refuse(
        `${setting} names "${key}", which is not a column.${didYouMean(key, Object.keys(this.columns))}`,
      )
    )
  }

  checkRules(setting: string, rules: RowRules | undefined): void {
    const fault = faultInRules(this.table, setting, listOf(rules))
    if (fault) this.refuse(fault)
  }

  refuse(problem: string): never {
    throw new SetupError(`The model of "${this.name}": ${problem}`)
  }
}

/** The model whose row a field names, if it does. */
export function relatedTo({ options: { from } }: Field): Definition | undefined {
  return from && Definition.of(typeof from === 'function' ? from() : from)
}

export function listOf(rules: RowRules | undefined): RowRule[] {
  return [rules ?? []].flat()
}
