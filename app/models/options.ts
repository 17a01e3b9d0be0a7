// What a site writes to declare a model, and the types that follow from it.

import type { PgColumn, PgTable } from 'drizzle-orm/pg-core'
import type { RowRule } from '../access/row-rules.ts'
import type { Gate } from '../access/visit.ts'
import type { User } from '../accounts/users/user.ts'
import type { SiteApi } from '../api/site-api.ts'
import type { Options } from '../fields/fields.ts'
import type { FieldKind } from '../fields/kinds/kind.ts'
import type { Verifier } from '../fields/verifiers.ts'
import type { StoredFile } from '../files/store.ts'

export const TYPE_NAMES = [
  'text',
  'longText',
  'markdown',
  'integer',
  'decimal',
  'money',
  'checkbox',
  'date',
  'dateTime',
  'select',
  'email',
  'url',
  'user',
  'file',
  'files',
] as const

export type TypeName = (typeof TYPE_NAMES)[number]

/** A Drizzle table whose primary key is `id`. */
export type ModelTable = PgTable & { id: PgColumn }

/** Any of a list. With none, nobody. */
export type RowRules = RowRule | readonly RowRule[]

export interface AnyModel {
  readonly table: ModelTable
}

export interface ModelField<Value = unknown> {
  /** By default it follows from the column. */
  type?: TypeName | FieldKind<Value>
  /** By default it follows from the key. */
  label?: string
  hint?: string
  /** By default, whether the column is `not null`. */
  required?: boolean
  /** Forms do not have it. The site's code may still set it. */
  readOnly?: boolean
  /** Who may see it, of those who may see its row. */
  read?: Gate
  /** Who may set it, of those who may change its row. */
  write?: Gate
  /** Asked about every value that is filled in. */
  validate?: Verifier<Value>
  maxLength?: number
  /** A select's choices, if the column has none, or their labels. */
  options?: Options
  /** For money: a code such as `EUR`. */
  currency?: string
  /** The model whose row it names. Give a function for one that is declared later. */
  from?: AnyModel | (() => AnyModel)
  /** For a user: a group's name, or a rule on the `users` table, for who can be picked. */
  among?: string | RowRules
  /** For files: types such as `application/pdf` or `image/*`. */
  accept?: readonly string[]
  /** For each file. */
  maxBytes?: number
  maxFiles?: number
  /** In a team's row: its unique key is meant to hold across all teams, as for a subdomain. */
  uniqueAcrossTeams?: boolean
}

/** What a model's hook is given. Its `db`, `accounts`, `audit` and `mail` work in the write's transaction. */
export interface RowEvent<Row> extends SiteApi {
  row: Row
  /** On whose behalf it is done: the anonymous user for a job or a script that names none. */
  user: User
  /** On the site's clock, which a test can move. */
  now: Date
  /** Rolls the write back, with messages by field or one for the whole form. */
  reject(errors: string | Record<string, string | string[]>): never
}

/** Each gets whole rows of the table, whoever is asking. Returning a message undoes the write, as `reject` does. */
export interface ModelHooks<Stored> {
  /** `row` is what it is about to be. Change `values` to write more. A new row has no `before`. */
  beforeSave?(
    event: RowEvent<Partial<Stored>> & { values: Partial<Stored>; before?: Stored },
  ): unknown
  afterCreate?(event: RowEvent<Stored>): unknown
  afterUpdate?(event: RowEvent<Stored> & { before: Stored }): unknown
  beforeDelete?(event: RowEvent<Stored>): unknown
}

export interface ModelOptions<Stored, Fields> {
  /** The columns that are shown and edited, in their order. No other is. */
  fields: Fields
  read?: RowRules
  /** Stands for whichever of `create`, `update` and `delete` is not given. */
  write?: RowRules
  create?: RowRules
  update?: RowRules
  delete?: RowRules
  /** The column that gets the id of the member who creates a row. */
  owner?: keyof Stored & string
  /** The field that says which team a row belongs to. Its pickers then stay inside that team. */
  team?: keyof Stored & string
  /** The field that names a row. By default the first text. */
  title?: keyof Stored & string
  /** The order of its lists, such as `name` or `-dueAt`. By default the newest row is first. */
  sort?: SortOf<Stored>
  /** What one row is called, and what several are. By default they follow from the table's name. */
  label?: string
  plural?: string
  /** Records each change. A gate limits who sees the record. */
  history?: boolean | Gate
  /** What to say when one of the table's constraints refuses a write, by its name in the database. */
  constraints?: Record<string, string>
  hooks?: ModelHooks<Stored>
}

export type SortOf<Row> = (keyof Row & string) | `-${keyof Row & string}`

export type FieldsFor<Stored> = { [Key in keyof Stored]?: ModelField<NonNullable<Stored[Key]>> }

/** Makes a misspelt key an error that says so. */
export type OnlyColumns<Stored, Fields> = {
  [Key in keyof Fields]: Key extends keyof Stored
    ? unknown
    : `${Key & string} is not a column of the table`
}

type HiddenIn<Fields> = {
  [Key in keyof Fields]: Fields[Key] extends { read: unknown } ? Key : never
}[keyof Fields]

/** Spells a type out, so that an editor shows its members. */
type Plain<T> = { [Key in keyof T]: T[Key] } & {}

/** The id and the declared fields. One that some readers may not see is optional. */
export type RowOf<Stored, Fields> = Plain<
  Pick<Stored, keyof Stored & Exclude<keyof Fields | 'id', HiddenIn<Fields>>> &
    Partial<Pick<Stored, keyof Stored & HiddenIn<Fields>>>
>

type Uploadable<Value> = Value extends StoredFile
  ? Value | File
  : Value extends StoredFile[]
    ? (StoredFile | File)[]
    : Value

/** What can be written: any column, and a `File` where the column holds files. */
export type ValuesOf<Stored> = Plain<{ [Key in keyof Stored]?: Uploadable<Stored[Key]> }>

export type AnyRow = Record<string, unknown>
export type AnyFields = Record<string, ModelField | undefined>
export type AnyOptions = ModelOptions<AnyRow, AnyFields>
