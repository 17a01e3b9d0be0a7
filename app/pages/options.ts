import { z } from 'zod'
import type { Gate } from '../access/visit.ts'
import { isModel, rulesSchema } from '../models/check-options.ts'
import type { AnyModel, AnyRow, RowEvent, RowRules, SortOf } from '../models/options.ts'
import { callable, count, section, text } from '../shared/setting-parts.ts'

export type KeyOf<Row> = keyof Row & string

/** A button on a row's page. Unless it is a link, the list has it too, for the rows that are ticked. */
export interface Button<Row = AnyRow, Values = AnyRow> {
  /** By default it follows from the button's key. */
  label?: string
  /** Who may press it for which rows. By default, whoever may change them. */
  allow?: RowRules
  /** The rows that it applies to just now. For any other it is not shown, and does nothing. */
  when?: RowRules
  /** Values to write. With `allow`, they need not be values that the reader could set in a form. */
  set?: Values
  /** Runs in a transaction that holds the row, after any `set`. A message for `flash` is shown in place of `done`. */
  run?(event: RowEvent<Row> & { flash(text: string): void }): unknown
  /** Makes it a link to this action, with the row's `id`. */
  to?: string
  /** What the next page says. */
  done?: string
}

/** The rows of another model that refer to a row, and are shown under it. */
export interface Child {
  model: AnyModel
  /** Its column that refers to the parent, if several do. */
  by?: string
  columns?: readonly string[]
  /** By default the model's `plural`. */
  label?: string
}

export interface PagesOptions<Row = AnyRow, Values = AnyRow> {
  /** By default the first five fields that fit on a line. */
  columns?: readonly KeyOf<Row>[]
  /** By default those of the columns that are a choice, a checkbox or another model's row. */
  filters?: readonly KeyOf<Row>[]
  /** The fields that are searched. By default all the texts. */
  search?: readonly KeyOf<Row>[]
  /** By default the model's. */
  sort?: SortOf<Row>
  perPage?: number
  children?: readonly (AnyModel | Child)[]
  buttons?: Record<string, Button<Row, Values>>
  /** Who may download the list. By default all who can see it. */
  export?: boolean | Gate
}

const keys = z.array(text).optional()
const model = z.custom(isModel, 'must be a model')

const buttonSchema = section({
  label: text.optional(),
  allow: rulesSchema.exactOptional(),
  when: rulesSchema.exactOptional(),
  set: z.record(z.string(), z.unknown()).optional(),
  run: callable().optional(),
  to: text.optional(),
  done: text.optional(),
}).refine(
  ({ set, run, to }) => Boolean(set || run) !== Boolean(to),
  'needs "set" or "run", or else "to"',
)

export const childSchema = section({
  model,
  by: text.optional(),
  columns: keys,
  label: text.optional(),
})

export const pagesSchema = section({
  columns: keys,
  filters: keys,
  search: keys,
  sort: text.optional(),
  // The ids of a whole page must fit in one form.
  perPage: count.max(500).optional(),
  children: z.array(z.unknown()).optional(),
  buttons: z
    .record(z.string().regex(/^[a-z][\w-]*$/i, 'must be a plain word'), buttonSchema)
    .optional(),
  export: z.union([z.boolean(), callable()], 'must be false, or a gate').exactOptional(),
})
