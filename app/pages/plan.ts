import { getTableConfig, type PgColumn } from 'drizzle-orm/pg-core'
import { Access } from '../models/access.ts'
import { Asker } from '../models/asker.ts'
import { checkOptions, isModel } from '../models/check-options.ts'
import { canSortBy, filterNamesOf } from '../models/criteria.ts'
import { Definition, relatedTo } from '../models/definition.ts'
import type { AnyModel } from '../models/options.ts'
import { SetupError } from '../shared/setup-error.ts'
import type { Context } from '../web/context.ts'
import type { Family } from '../web/routing/routes.ts'
import { type Child, childSchema, type PagesOptions, pagesSchema } from './options.ts'

const PARTS = {
  '': { takesForm: true },
  show: { path: '/:id', takesForm: true },
  edit: { path: '/:id/edit', takesForm: true },
  delete: { path: '/:id/delete', takesForm: true },
  export: {},
  file: { path: '/:id/file' },
}

export type Part = keyof typeof PARTS

/** The actions that one file of pages brings. */
export function actionsOf(root: string): string[] {
  return Object.keys(PARTS).map((part) => (part ? `${root}/${part}` : root))
}

/** The template that all models share for this part. */
export function sharedTemplateOf(part: string): string {
  return `model-pages/${part || 'list'}`
}

export interface ChildPlan extends Pick<Child, 'columns'> {
  /** What stands for it in an address. */
  name: string
  label: string
  definition: Definition
  /** Its column that refers to the parent. */
  key: string
  column: PgColumn
}

/** The options of one set of pages, checked and completed. */
export class Plan implements Family<Context> {
  readonly parts = PARTS
  readonly definition: Definition
  readonly children: ChildPlan[] = []
  readonly #subject: string

  constructor(
    model: AnyModel,
    readonly options: PagesOptions,
    readonly control: Family<Context>['control'],
  ) {
    const definition = Definition.of(model)
    this.definition = definition
    this.#subject = `The pages of "${definition.name}"`
    checkOptions(this.#subject, pagesSchema, options)
    const {
      columns = [],
      search = [],
      filters = [],
      sort = 'id',
      buttons = {},
      children = [],
    } = options
    for (const key of columns) if (key !== 'id') definition.field(key, 'columns')
    for (const key of search) definition.field(key, 'search')
    for (const key of filters)
      if (filterNamesOf(definition.field(key, 'filters')).length === 0)
        this.#refuse(`a list cannot be filtered by "${key}".`)
    if (!/^-?id$/.test(sort) && !canSortBy(definition.field(sort.replace(/^-/, ''), 'sort')))
      this.#refuse(`a list cannot be sorted by "${sort}".`)
    for (const [name, { set = {}, allow, when }] of Object.entries(buttons)) {
      for (const key of Object.keys(set)) definition.column(key, `the button "${name}"`)
      for (const rules of [allow, when]) definition.checkRules(`the button "${name}"`, rules)
    }
    for (const child of children)
      this.#addChild(child instanceof Object && 'model' in child ? child : { model: child })
  }

  get label(): string {
    return this.definition.plural
  }

  /** Only somebody who may write can make the site take in that much. */
  uploadBytes(context: Context): number {
    const asker = new Asker(context.services, { context })
    const sizes = [this, ...this.children].map(({ definition }) => {
      const access = new Access(definition, asker)
      const fields = access.allows('create') || access.allows('update') ? access.editable(true) : []
      return fields.reduce(
        (sum, { files }) => sum + (files ? files.maxBytes * files.maxFiles : 0),
        0,
      )
    })
    return Math.max(...sizes)
  }

  #addChild(child: Child): void {
    if (!isModel(child.model)) this.#refuse('children must be models, or objects with a "model".')
    checkOptions(`${this.#subject}: a child`, childSchema, child)
    const definition = Definition.of(child.model)
    const { columns, label = definition.plural, by: key = this.#keyToParent(definition) } = child
    for (const each of columns ?? []) if (each !== 'id') definition.field(each, 'columns')
    const isRepeated = this.children.some(({ name }) => name === definition.name)
    const name = isRepeated ? `${definition.name}-${this.children.length}` : definition.name
    this.children.push({
      name,
      label,
      definition,
      columns,
      key,
      column: definition.column(key, '"by"'),
    })
  }

  #keyToParent(child: Definition): string {
    const { table, name } = this.definition
    const referring = getTableConfig(child.table)
      .foreignKeys.map((each) => each.reference())
      .flatMap(({ columns, foreignTable }) =>
        foreignTable === table && columns.length === 1 ? columns : [],
      )
    const byKey = Object.entries(child.columns).filter(([, column]) =>
      referring.some((each) => each.name === column.name),
    )
    const [key, other] =
      byKey.length > 0
        ? byKey.map(([each]) => each)
        : child.fields
            .filter((field) => relatedTo(field)?.table === table)
            .map((field) => field.key)
    if (key && !other) return key
    return this.#refuse(
      `${key ? 'several columns' : 'no column'} of "${child.name}" ${key ? 'refer' : 'refers'} to "${name}". Name the one that is meant, as in children: [{ model, by: 'parentId' }].`,
    )
  }

  #refuse(problem: string): never {
    throw new SetupError(`${this.#subject}: ${problem}`)
  }
}
