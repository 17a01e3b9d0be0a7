import type { Fields } from '../../config/fields.ts'
import { phrase } from '../../language/phrase.ts'
import { isRole, USUAL_NAMES } from './columns.ts'
import { columnKey, ImportError, type Table } from './table.ts'

/** Which column holds what: a role such as `email`, or a profile field. */
export class Mapping {
  readonly #roles = new Map<string, number>()
  readonly fields = new Map<string, number>()
  /** A file may have several of these, and any one shuts an account. */
  readonly #switches = new Map<string, number[]>()
  readonly #used = new Set<number>()
  readonly #columns: string[]
  readonly #keys: string[]

  constructor({ columns }: Table, asked: Record<string, string>, declared: Fields) {
    this.#columns = columns
    this.#keys = columns.map(columnKey)
    for (const [column, target] of Object.entries(asked)) this.#assign(column, target, declared)
    for (const [role, names] of Object.entries(USUAL_NAMES)) this.#guess(this.#roles, role, names)
    for (const [name, { label }] of Object.entries(declared)) {
      this.#guess(this.fields, name, [`fields.${name}`, name, label].map(columnKey))
    }
    for (const role of ['active', 'locked'] as const) {
      const more = this.#keys.flatMap((key, index) =>
        USUAL_NAMES[role].includes(key) && !this.#used.has(index) ? [index] : [],
      )
      for (const index of more) this.#used.add(index)
      this.#switches.set(role, [...more, this.#roles.get(role) ?? []].flat())
    }
    if (!this.has('username') && !this.has('email')) {
      throw new ImportError(
        phrase(
          'None of the columns {columns} is a user name or an email. Add --map COLUMN=username.',
          { columns: columns.join(', ') },
        ),
      )
    }
  }

  get leftOut(): string[] {
    return this.#columns.filter((name, index) => name && !this.#used.has(index))
  }

  has(role: string): boolean {
    return this.#roles.has(role)
  }

  /** The cell in a role's column, or in a column of this name. Undefined if there is no such column. */
  cell(cells: (string | null)[], name: string): string | undefined {
    const index = isRole(name) ? (this.#roles.get(name) ?? -1) : this.#keys.indexOf(name)
    if (index < 0) return undefined
    this.#used.add(index)
    return cells[index] ?? ''
  }

  switches(cells: (string | null)[], role: 'active' | 'locked'): string[] {
    return this.#switches.get(role)?.map((index) => cells[index] ?? '') ?? []
  }

  #assign(column: string, target: string, declared: Fields): void {
    const index = this.#keys.indexOf(columnKey(column))
    if (index < 0)
      throw new ImportError(
        phrase('--map names the column "{column}". The file has {columns}.', {
          column,
          columns: this.#columns.join(', '),
        }),
      )
    const isField = Object.hasOwn(declared, target)
    if (!isField && !isRole(target)) {
      const known = [...Object.keys(USUAL_NAMES), ...Object.keys(declared)]
      throw new ImportError(
        phrase(
          '--map leads to "{target}". Declare that profile field in the config, or use one of {known}.',
          { target, known: known.join(', ') },
        ),
      )
    }
    ;(isField ? this.fields : this.#roles).set(target, index)
    this.#used.add(index)
  }

  #guess(found: Map<string, number>, target: string, names: string[]): void {
    const free = (name: string): number[] =>
      this.#keys.flatMap((key, index) => (key === name && !this.#used.has(index) ? [index] : []))
    const [index, twin] = names.map(free).find((indexes) => indexes.length > 0) ?? []
    if (index === undefined || found.has(target)) return
    if (twin !== undefined)
      throw new ImportError(
        phrase('Two columns are named "{name}". Remove or rename one.', {
          name: this.#columns[index],
        }),
      )
    found.set(target, index)
    this.#used.add(index)
  }
}
