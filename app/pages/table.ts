import { canSortBy, type Order } from '../models/criteria.ts'
import type { Field } from '../models/field.ts'
import type { Found, Selection } from '../models/select.ts'
import type { Html } from '../shared/templates/html.ts'
import { excerpt, shortCellFor, titleOfRow } from './cells.ts'
import type { Links } from './links.ts'
import type { View } from './view.ts'

const USUAL_COLUMNS = 5
const CLASSES: Partial<Record<Field['type'], string>> = {
  integer: 'figure',
  decimal: 'figure',
  money: 'figure',
  date: 'time',
  dateTime: 'time',
}

/** A field, or the row's id. */
export type Column = Field | 'id'

export interface TableData {
  label: string
  columns: {
    key: string
    label: string
    className: string
    /** The list, sorted by it. */
    href?: string
    order?: 'ascending' | 'descending'
  }[]
  rows: {
    id: string
    title: string
    /** The first cell leads there. */
    href?: string
    cells: (string | Html)[]
    edit?: string
    delete?: string
    isTicked: boolean
  }[]
  /** For the rows that are ticked. */
  buttons: { name: string; label: string }[]
}

interface TableOptions {
  columns: Column[]
  /** Whose `show` page a row leads to. */
  pages: Links | undefined
  sorting?: { order: Order; addressFor(sort: string): string }
  buttons?: TableData['buttons']
}

/** Those of `keys` that this reader may see. */
export function columnsOf(
  { access }: Pick<View, 'access'>,
  keys: readonly string[] | undefined,
  without: string[] = [],
): Column[] {
  const { title } = access.definition
  const usual = (): Field[] =>
    access.fields
      .filter(
        (field) =>
          !without.includes(field.key) && (field === title || !(field.kind.isLong || field.files)),
      )
      .sort((a, b) => Number(b === title) - Number(a === title))
      .slice(0, USUAL_COLUMNS)
  const columns =
    keys?.flatMap((key): Column[] | Column => access.field(key) ?? (key === 'id' ? key : [])) ??
    usual()
  return columns.length > 0 ? columns : ['id']
}

/** What a table needs of each row. */
export function selectionFor({ access }: View, columns: Column[]): Selection {
  const fields = access.fields.filter(
    (field) => columns.includes(field) || field === access.definition.title,
  )
  const mayEdit = access.editable(false).length > 0 && access.answer(access.definition.rules.update)
  return { fields, hasTitles: true, extras: { mayEdit } }
}

export function tableData(
  view: View,
  found: Found[],
  { columns, pages, sorting, buttons = [] }: TableOptions,
): TableData {
  const { context, access, links } = view
  const { t, language, errors, input } = context
  const cells = columns.map((column) =>
    column === 'id' ? ({ row }: Found) => `#${row.id}` : shortCellFor(view, column),
  )
  const [first] = columns
  // A link within the link to the row would lead somewhere else.
  const linkText = ({ row, titles }: Found): string =>
    (first && first !== 'id' && excerpt(first, row[first.key], titles[first.key], language)) ||
    `#${row.id}`
  const ticked = errors ? input.typed('id') : []
  return {
    label: t(access.definition.plural),
    buttons,
    columns: columns.map((column) => {
      const key = column === 'id' ? column : column.key
      const heading = {
        key,
        label: column === 'id' ? t('Id') : t(column.label),
        className: (column !== 'id' && CLASSES[column.type]) || 'long',
      }
      if (!sorting || (column !== 'id' && !canSortBy(column))) return heading
      const { name } = sorting.order
      const order = name === key ? 'ascending' : name === `-${key}` ? 'descending' : undefined
      return { ...heading, order, href: sorting.addressFor(name === key ? `-${key}` : key) }
    }),
    rows: found.map((each) => {
      const { row, extras } = each
      const href = pages?.to('show', row.id)
      return {
        id: String(row.id),
        title: titleOfRow(view, each),
        href,
        cells: cells.map((cell, at) => (at === 0 && href ? linkText(each) : cell(each))),
        edit: extras.mayEdit ? links?.to('edit', row.id) : undefined,
        delete: extras.mayDelete ? links?.to('delete', row.id) : undefined,
        isTicked: ticked.includes(String(row.id)),
      }
    }),
  }
}
