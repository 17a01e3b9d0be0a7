import { phrase } from '../shared/languages/phrase.ts'
import { type Column, shortened } from './cells.ts'
import { COLUMN_ALIASES, isRole } from './columns.ts'
import { MEANINGS, type Meaning } from './status/column-names.ts'
import type { Status } from './status/values.ts'
import { columnKey, ImportError } from './table.ts'

export const IGNORE = 'ignore'
const STATUS_OF: Record<string, Status> = { active: 'active', locked: 'suspended' }

/** What `--map` says of columns and of their single values, and what a well-known table adds. */
export class MapOption {
  readonly targets = new Map<Column, string>()
  readonly values = new Map<Column, Map<string, Status>>()

  constructor(
    private readonly columns: Column[],
    map: Record<string, string>,
    private readonly fields: string[],
    usual: Record<string, string> = {},
  ) {
    for (const [source, target] of Object.entries(map)) this.#assign(source, target)
    for (const [source, target] of Object.entries(usual)) {
      const { column, value } = this.#find(source)
      const isTaken = isRole(target) && [...this.targets.values()].includes(target)
      if (!column || this.targets.has(column) || isTaken) continue
      if (value === undefined || !this.statusOf(column, value)) this.#assign(source, target)
    }
  }

  isField(column: Column): boolean {
    return this.fields.includes(this.targets.get(column) ?? '')
  }

  meaningOf(column: Column): Meaning | undefined {
    return MEANINGS.find((meaning) => meaning === this.targets.get(column))
  }

  statusOf(column: Column, text: string): Status | undefined {
    return this.values.get(column)?.get(shortened(text).toLowerCase())
  }

  /** `source` is a column's name, or `name:value`. */
  #find(source: string): { column?: Column; value?: string } {
    const exactly = (name: string): Column | undefined =>
      this.columns.find((each) => each.name === name)
    const named = (name: string): Column | undefined => {
      const key = columnKey(name)
      return exactly(name) ?? this.columns.find((each) => each.key === key)
    }
    const [, name, value] = (exactly(source) ? null : /^([^:]*):(.*)$/s.exec(source)) ?? []
    const column = name === undefined ? undefined : named(name)
    return column ? { column, value: value?.trim().toLowerCase() } : { column: named(source) }
  }

  #assign(source: string, target: string): void {
    const { column, value } = this.#find(source)
    if (!column)
      throw new ImportError(
        phrase('--map names the column "{column}". The file has {columns}.', {
          column: source,
          columns: this.columns.map(({ name }) => name).join(', '),
        }),
      )
    const forColumns = [...Object.keys(COLUMN_ALIASES), ...MEANINGS, IGNORE, ...this.fields]
    const known = value === undefined ? forColumns : Object.keys(STATUS_OF)
    if (!known.includes(target))
      throw new ImportError(
        phrase(
          '--map leads to "{target}". Declare that profile field in the config, or use one of {known}.',
          { target, known: known.join(', ') },
        ),
      )
    if (value === undefined) this.targets.set(column, target)
    else {
      const values = this.values.get(column) ?? new Map<string, Status>()
      this.values.set(column, values.set(value, STATUS_OF[target] ?? 'suspended'))
    }
  }
}
