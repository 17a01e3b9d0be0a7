import { type Answer, join } from '../access/row-rules.ts'
import { filtersIn, type Order, orderOf, searchedFields, searchFor } from '../models/criteria.ts'
import type { AnyRow } from '../models/options.ts'
import type { Html } from '../shared/templates/html.ts'
import type { Paging } from '../web/page/paging.ts'
import { addressOf } from '../web/routing/addresses.ts'
import { buttonsForSelection } from './buttons.ts'
import { filtersData } from './filters.ts'
import type { PagesOptions } from './options.ts'
import { pageOfRows } from './paged-rows.ts'
import { columnsOf, selectionFor, tableData } from './table.ts'
import { drawPart, inSentence, type View } from './view.ts'

const PER_PAGE = 20

export interface ListData {
  title: string
  /** With the id and the fields of the columns. */
  rows: AnyRow[]
  paging: Paging
  /** Whether a search or a filter is in force. */
  isNarrowed: boolean
  filters: Html
  table: Html
  add: { label: string; href: string } | undefined
  exportAddress: string | undefined
  /** For a member who lacks only a team. */
  teamsAddress: string | undefined
}

/** The rows that the request's search and filters ask for, and their order. The list and its export share it. */
export function askedRows(
  { context, access, where }: View,
  { search, sort }: PagesOptions,
): { where: Answer; order: Order } {
  const { query } = context.input
  return {
    where: join('and', [
      where,
      searchFor(access, query.get('q') ?? '', search),
      filtersIn(access, query),
    ]),
    order: orderOf(access, query.get('sort'), sort),
  }
}

export function mayExport({ access }: View, { export: who = true }: PagesOptions): boolean {
  return typeof who === 'boolean' ? who : access.passes(who)
}

export async function listData(view: View, options: PagesOptions): Promise<ListData> {
  const { context, access, links } = view
  const { t } = context
  const { definition } = access
  const columns = columnsOf(view, options.columns)
  const asked = askedRows(view, options)
  const { found, paging } = await pageOfRows(
    view,
    { ...selectionFor(view, columns), ...asked },
    options.perPage ?? PER_PAGE,
  )
  const hasSearch = searchedFields(access, options.search).length > 0
  const filters = await filtersData(
    view,
    options.filters?.flatMap((key) => access.field(key) ?? []) ?? [],
    hasSearch,
  )
  const addressWith = (changes: Record<string, string>): string => {
    const query = new URLSearchParams(context.input.query)
    query.delete('page')
    for (const [name, value] of Object.entries(changes)) query.set(name, value)
    return context.services.siteUrl.forQuery(`?${query}`)
  }
  const table = tableData(view, found, {
    columns,
    pages: links,
    sorting: { order: asked.order, addressFor: (sort) => addressWith({ sort }) },
    buttons: buttonsForSelection(view, options),
  })
  const href = access.allows('create') && links?.to('edit')
  const { user, services } = context
  const lacksTeam =
    definition.team && !href && user.teams.length === 0 && access.allows('read') === false
  const isExported = found.length > 0 && links?.isOpen('export') && mayExport(view, options)
  return {
    title: t(definition.plural),
    rows: found.map(({ row }) => row),
    paging,
    isNarrowed: filters.clear !== undefined,
    filters: drawPart(context, 'filters', { ...filters }),
    table: drawPart(context, 'table', { ...table }),
    add: href
      ? { href, label: t('New {name}', { name: inSentence(context, definition.label) }) }
      : undefined,
    teamsAddress:
      lacksTeam && services.routes.find('account/teams')
        ? addressOf(context, 'account/teams')
        : undefined,
    exportAddress:
      links && isExported ? addressWith({ action: links.actionOf('export') }) : undefined,
  }
}
