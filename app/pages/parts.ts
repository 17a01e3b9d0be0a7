import { Access } from '../models/access.ts'
import { Asker } from '../models/asker.ts'
import { orderOf } from '../models/criteria.ts'
import { Definition } from '../models/definition.ts'
import type { Field } from '../models/field.ts'
import type { Model } from '../models/model.ts'
import type { SortOf } from '../models/options.ts'
import type { RowFilter, RowId } from '../models/rows.ts'
import { conditionOf } from '../models/scoped-rows.ts'
import { findRow, selectRows } from '../models/select.ts'
import type { Slice } from '../shared/slice.ts'
import type { Html } from '../shared/templates/html.ts'
import { type Control, insideOf, type Script } from '../web/action.ts'
import { type DrawnDetails, drawDetails } from './details.ts'
import { type DrawnForm, drawForm, rowToEdit } from './form.ts'
import { Links } from './links.ts'
import type { KeyOf } from './options.ts'
import { columnsOf, selectionFor, tableData } from './table.ts'
import { drawPart, type View } from './view.ts'

const USUAL_LIMIT = 100

/**
 * Draws a model's table, form and fields on a page of your own, under the model's rules.
 *
 * @example
 * this.render('home', { latest: await Parts.for(this, Tickets).table({ limit: 5 }) })
 */
export class Parts<Row> {
  readonly #view: View

  private constructor(view: View) {
    this.#view = view
  }

  static for<Row, Values>(action: Script | Control, model: Model<Row, Values>): Parts<Row> {
    const { context } = insideOf(action) ?? {}
    if (!context)
      throw new TypeError('Only a Script or a Control can draw: write Parts.for(this, Model).')
    const definition = Definition.of(model)
    const access = new Access(definition, Asker.of(action))
    return new Parts({ context, access, links: Links.toModel(context, definition) })
  }

  /** At most 100 rows unless told. Each leads to its page, if the model has pages. */
  async table(
    query: RowFilter & Slice & { columns?: readonly KeyOf<Row>[]; sort?: SortOf<Row> } = {},
  ): Promise<Html> {
    const view = this.#view
    const { context, access, links } = view
    const { columns: keys, sort, limit = USUAL_LIMIT, offset, ...filter } = query
    const columns = columnsOf(view, keys)
    const found = await selectRows(access, {
      ...selectionFor(view, columns),
      where: conditionOf(access, filter),
      order: orderOf(access, sort),
      limit,
      offset,
    })
    return drawPart(context, 'table', { ...tableData(view, found, { columns, pages: links }) })
  }

  details(
    id: RowId,
    options?: { fields?: readonly KeyOf<Row>[] },
  ): Promise<DrawnDetails<KeyOf<Row>>>
  async details(id: RowId, { fields }: { fields?: readonly string[] } = {}): Promise<DrawnDetails> {
    const { access } = this.#view
    return drawDetails(
      this.#view,
      await findRow(access, id, { hasTitles: true }),
      this.#pick(access.fields, fields),
    )
  }

  /** For a new row, or with an id for that one. It posts to the page's own address, whose Control calls `saveForm`. */
  form(id?: RowId, options?: FormOptions<Row>): Promise<DrawnForm<KeyOf<Row>>>
  async form(
    id: RowId = '',
    { fields, values, button = 'Save', id: formId }: FormOptions<Record<string, unknown>> = {},
  ): Promise<DrawnForm> {
    const view = this.#view
    return drawForm(view, (await rowToEdit(view, id))?.row, {
      fields: this.#pick(view.access.editable(id === ''), fields),
      values,
      id: formId,
      button: view.context.t(button),
    })
  }

  #pick(allowed: Field[], keys: readonly string[] | undefined): Field[] {
    const { definition } = this.#view.access
    return (
      keys
        ?.map((key) => definition.field(key, 'fields'))
        .filter((field) => allowed.includes(field)) ?? allowed
    )
  }
}

interface FormOptions<Row> {
  fields?: readonly KeyOf<Row>[]
  /** What the controls of a new row hold at first. */
  values?: Partial<Row>
  button?: string
  /** Tells it from other forms on the page. */
  id?: string
}
