import { phrase } from '../shared/languages/phrase.ts'
import { type Column, shortened } from './cells.ts'
import { DATE_ORDERS, type DateOrder, ImportError } from './table.ts'
import { readTime, type Time } from './times.ts'

/** Whether it is a time in any order of day and month. */
export function isTime(text: string): boolean {
  return DATE_ORDERS.some((order) => readTime(text, order, 2099))
}

/** Reads the times of one column, whose other cells may settle which number is the day. */
export class DateColumn {
  #orders: readonly DateOrder[] | undefined

  constructor(
    private readonly column: Column,
    order: DateOrder | undefined,
    private readonly latestYear?: number,
  ) {
    this.#orders = order && [order]
  }

  /** What `meaning` makes of the time. It throws if that depends on an order that nothing settles. */
  read<Meaning>(text: string, meaning: (time: Time) => Meaning): Meaning | undefined {
    if (!text) return undefined
    this.#orders ??= this.#possibleOrders()
    const meanings = this.#orders
      .flatMap((order) => readTime(text, order, this.latestYear) ?? [])
      .map(meaning)
    if (meanings.every((each) => each === meanings[0])) return meanings[0]
    throw new ImportError(
      phrase(
        'The date "{text}" in the column "{column}" can be read in two ways. Give the order of day, month and year with --date-order dmy, mdy or ymd.',
        { text: shortened(text), column: this.column.name },
      ),
    )
  }

  #possibleOrders(): readonly DateOrder[] {
    let orders: readonly DateOrder[] = DATE_ORDERS
    const doubtful = this.column.values.filter((text) => !/^\d{4}/.test(text))
    if (!doubtful.some(Boolean)) return ['ymd']
    for (const text of new Set(doubtful)) {
      const fitting = DATE_ORDERS.filter((order) => readTime(text, order, this.latestYear))
      if (fitting.length > 0) orders = orders.filter((order) => fitting.includes(order))
    }
    // A column that mixes orders settles nothing.
    return orders.length > 0 ? orders : DATE_ORDERS
  }
}
