import { phrase } from '../shared/languages/phrase.ts'
import type { Column } from './cells.ts'
import { chooseColumn, onlyNamed } from './choose-column.ts'
import { COLUMN_ALIASES, isRole, type Role } from './columns.ts'
import { IGNORE, type MapOption } from './map-option.ts'
import { columnKey, ImportError } from './table.ts'

/** A profile field, without the functions that cannot be sent to a thread. */
export interface FieldName {
  name: string
  label: string
  isDate: boolean
}

/** Which column holds what: a role such as `email`, a profile field, or who may log on. */
export class Mapping {
  readonly roles = new Map<Role, Column>()
  readonly fields = new Map<string, Column>()
  readonly #used = new Set<Column>()

  constructor(
    private readonly columns: Column[],
    readonly asked: MapOption,
    declared: FieldName[],
  ) {
    for (const [column, target] of asked.targets) {
      // A key of the JSON in a cell counts only for who may log on.
      if (!columns.includes(column)) continue
      if (asked.isField(column)) this.fields.set(target, this.use(column))
      else if (isRole(target)) this.roles.set(target, this.use(column))
    }
    const fieldKeys = declared.map(({ name }) => columnKey(name))
    for (const role of Object.keys(COLUMN_ALIASES).filter(isRole)) {
      const column = this.roles.get(role) ?? chooseColumn(role, this.unclaimed, fieldKeys)
      if (column) this.roles.set(role, this.use(column))
    }
    for (const { name, label } of declared.filter(({ name }) => !this.fields.has(name))) {
      for (const key of [`fields.${name}`, name, label].map(columnKey)) {
        const column = this.fields.has(name) ? undefined : onlyNamed(key, this.#openToFields)
        if (column) this.fields.set(name, this.use(column))
      }
    }
    if (!this.roles.has('username') && !this.roles.has('email')) {
      throw new ImportError(
        phrase(
          'None of the columns {columns} is a user name or an email. Add --map COLUMN=username.',
          { columns: columns.map(({ name }) => name).join(', ') },
        ),
      )
    }
  }

  get leftOut(): string[] {
    return this.columns.flatMap((each) => (each.name && !this.#used.has(each) ? each.name : []))
  }

  /** Those that have no use so far, and of which nothing was said. */
  get unclaimed(): Column[] {
    return this.columns.filter((each) => !this.#used.has(each) && !this.asked.targets.has(each))
  }

  use(column: Column): Column {
    this.#used.add(column)
    return column
  }

  /** A column that only some programs have. */
  named(key: string): Column | undefined {
    const column = this.columns.find((each) => each.key === key)
    return column && this.use(column)
  }

  /** Whether it is known to say nothing about who may log on. */
  isSettled(column: Column): boolean {
    const hasRole = [...this.roles].some(([role, each]) => each === column && role !== 'groups')
    return this.asked.targets.get(column) === IGNORE || (hasRole && !this.asked.values.has(column))
  }

  /** A column that shuts accounts can fill a profile field too. */
  get #openToFields(): Column[] {
    return [...this.unclaimed, ...this.columns.filter((each) => this.asked.meaningOf(each))]
  }
}
