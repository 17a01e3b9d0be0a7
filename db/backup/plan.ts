import type { Connection } from '../connection.ts'
import { StorageError } from '../errors.ts'
import { type Definition, define } from './definitions.ts'
import { isDispensable } from './dispensable.ts'
import { allNeedsOf, type Inventory, type Item } from './inventory.ts'
import { AFTER_ROWS, BEFORE_ROWS } from './kinds/order.ts'
import type { Step } from './records.ts'
import type { Scope } from './scope.ts'

export interface Plan {
  beforeRows: Step[]
  afterRows: Step[]
  carried: Set<Item>
}

/** Writes the statements that make the schema again, in an order in which they can run. */
export async function planSchema(
  connection: Connection,
  inventory: Inventory,
  scope: Scope,
): Promise<Plan> {
  // An extension makes its own parts.
  const wanted: Inventory = new Map(
    [...inventory].filter(
      ([id, item]) => scope.items.has(item) && (item.type !== 'extension' || item.id === id),
    ),
  )
  const groups: Definition[][] = []
  for (const kind of [...BEFORE_ROWS, ...AFTER_ROWS])
    groups.push(await define(connection, kind, wanted))

  const planner = new Planner(groups.flat(), scope)
  const beforeRows = planner.stepsFor(groups.slice(0, BEFORE_ROWS.length))
  const afterRows = planner.stepsFor(groups.slice(BEFORE_ROWS.length))
  return { beforeRows, afterRows, carried: new Set(planner.makers.keys()) }
}

class Planner {
  readonly makers: Map<Item, Definition>
  readonly #begun = new Set<Item>()
  readonly #drafted = new Set<Item>()
  readonly #positions = new Map<Item, number>()
  #steps: Step[] = []

  constructor(
    definitions: Definition[],
    private readonly scope: Scope,
  ) {
    this.makers = new Map(
      definitions.filter(({ kind }) => !kind.adds).map((each) => [each.item, each]),
    )
  }

  stepsFor(groups: Definition[][]): Step[] {
    this.#steps = []
    const position = ({ item }: Definition): number => this.#positions.get(item) ?? 0
    for (const group of groups) {
      for (const { item } of group) this.#make(item)
      const additions = group.filter(({ kind, item }) => kind.adds && this.makers.has(item))
      // In the order of their items, so that a materialized view is filled after those it reads.
      for (const each of additions.sort((a, b) => position(a) - position(b))) this.#add(each)
    }
    return this.#steps
  }

  #make(item: Item): void {
    const maker = this.makers.get(item)
    if (!maker || this.#positions.has(item)) return
    if (this.#begun.has(item)) {
      throw new StorageError(
        `No backup was written, because the ${item.name} needs something that needs it in turn, and so could not be restored. Change one of them.`,
      )
    }
    this.#begun.add(item)
    for (const needed of item.needs) {
      const other = this.makers.get(needed)
      if (other?.draft && allNeedsOf(needed).has(item)) this.#draft(other)
      else this.#make(needed)
    }
    this.#positions.set(item, this.#positions.size)
    this.#add(maker)
  }

  #draft(maker: Definition): void {
    const { item, draft } = maker
    if (!draft || this.#drafted.has(item) || this.#positions.has(item)) return
    this.#drafted.add(item)
    for (const needed of item.needs) {
      const other = this.makers.get(needed)
      if (!allNeedsOf(needed).has(item)) this.#make(needed)
      // A function may take or return the view's rows.
      else if (other && needed.type === 'view') this.#draft(other)
    }
    this.#add({ ...maker, sql: draft })
  }

  #add({ item, kind, sql, fallback }: Definition): void {
    if (!sql) return
    const name = kind.adds ? `${kind.adds} ${item.name}` : item.name
    const isOptional = kind.isOptional === true || isDispensable(item, this.scope, this.makers)
    this.#steps.push({ name, schema: item.schema, sql, fallback, isOptional })
  }
}
