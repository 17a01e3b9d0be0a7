import { eq } from 'drizzle-orm'
import { Access } from '../models/access.ts'
import { orderOf } from '../models/criteria.ts'
import type { AnyRow } from '../models/options.ts'
import { countRows } from '../models/select.ts'
import type { Query } from '../shared/site-url.ts'
import type { Html } from '../shared/templates/html.ts'
import type { Paging } from '../web/page/paging.ts'
import { type Detail, detailsFor } from './details.ts'
import { drawForm } from './form.ts'
import { Links } from './links.ts'
import { pageOfRows } from './paged-rows.ts'
import type { ChildPlan } from './plan.ts'
import { columnsOf, selectionFor, type TableData, tableData } from './table.ts'
import { drawPart, inSentence, type View } from './view.ts'

const PER_PAGE = 50

export interface ChildrenData {
  name: string
  label: string
  paging: Paging
  /** Rows with a long text, such as comments, stand one below the other. Others stand in a table. */
  thread: (TableData['rows'][number] & { details: Detail[] })[] | undefined
  table: Html
  form: Html | undefined
}

/** The rows of a child that stand under this row, which the reader has been found to see. */
export function viewOfChild(
  { context, access, links }: View,
  parent: AnyRow,
  child: ChildPlan,
): View {
  return {
    context,
    access: new Access(child.definition, access.asker),
    links: links?.below(parent.id, child.name),
    where: eq(child.column, parent.id),
  }
}

/** What a child's row takes from its parent, and its form does not ask for. */
export function inheritedFrom({ access }: View, parent: AnyRow, child: ChildPlan): AnyRow {
  const { team } = child.definition
  const id = access.definition.team && parent[access.definition.team.key]
  return { [child.key]: parent.id, ...(team && id ? { [team.key]: id } : {}) }
}

/** Nothing, if the reader could neither see nor add any. */
export async function drawChildren(
  ofParent: View,
  parent: AnyRow,
  child: ChildPlan,
): Promise<Html | undefined> {
  const view = viewOfChild(ofParent, parent, child)
  const values = inheritedFrom(ofParent, parent, child)
  const { context, access, where } = view
  const { name, key, definition } = child
  if (!access.allows('read') && !access.allows('create')) return undefined
  const isThread = !child.columns && access.fields.some(({ kind }) => kind.isLong)
  const others = access.fields.filter((field) => !(field.key in values))
  const columns = isThread ? others : columnsOf(view, child.columns, Object.keys(values))
  const selection = selectionFor(view, columns)
  const { found, paging } = await pageOfRows(
    view,
    {
      ...selection,
      where,
      order: orderOf(access, definition.options.sort, 'id'),
      extras: { ...selection.extras, mayDelete: access.answer(definition.rules.delete) },
    },
    PER_PAGE,
    `${name}.page`,
  )
  const table = tableData(view, found, { columns, pages: Links.toModel(context, definition) })
  const details = found.map(detailsFor(view, isThread ? others : []))
  const button = context.t('Add {name}', { name: inSentence(context, definition.label) })
  const fields = access.editable(true).filter((field) => !(field.key in values))
  const data: ChildrenData = {
    name,
    label: context.t(child.label),
    paging,
    thread: isThread
      ? table.rows.map((row, at) => ({ ...row, details: details[at] ?? [] }))
      : undefined,
    table: drawPart(context, 'table', { ...table, label: context.t(child.label) }),
    form:
      access.allows('create') && access.maySet(key)
        ? await drawForm(view, undefined, { id: name, fields, values, button })
        : undefined,
  }
  return drawPart(context, 'children', { ...data })
}

/** The page of a child's rows on which one that was just added stands. */
export async function pageOfNewest(
  { access, where }: View,
  { name, definition }: ChildPlan,
): Promise<Query> {
  const last = definition.options.sort?.startsWith('-')
    ? 1
    : Math.ceil((await countRows(access, where)) / PER_PAGE)
  return last > 1 ? { [`${name}.page`]: last } : {}
}
