import { countOf, countRows, type Found, type Selection, selectRows } from '../models/select.ts'
import { type Paging, paginate } from '../web/page/paging.ts'
import type { View } from './view.ts'

/** Counting a million rows would take longer than all the rest of the page. */
const COUNTED_AHEAD = 10_000
const LAST_PAGE = 1e9

/** The page that the query's parameter of that name asks for. Its rows and their count come in one query. */
export async function pageOfRows(
  { context, access }: View,
  selection: Selection,
  size: number,
  name = 'page',
): Promise<{ found: Found[]; paging: Paging }> {
  const offset = (askedPage(context.input.query, name) - 1) * size
  const atMost = offset + COUNTED_AHEAD
  const extras = { ...selection.extras, total: countOf(access, selection.where, atMost + 1) }
  const found = await selectRows(access, { ...selection, extras, limit: size, offset })
  if (found.length > 0 || offset === 0) {
    const total = Number(found[0]?.extras.total ?? 0)
    return {
      found,
      paging: {
        ...paginate(context, Math.min(total, atMost), size, name),
        isOpenEnded: total > atMost,
      },
    }
  }
  // It is past the end, as after the last page's rows were deleted.
  const paging = paginate(context, await countRows(access, selection.where), size, name)
  return {
    found: await selectRows(access, { ...selection, limit: size, offset: paging.offset }),
    paging,
  }
}

export function askedPage(query: URLSearchParams, name: string): number {
  return Math.min(Math.max(Number.parseInt(query.get(name) ?? '', 10) || 1, 1), LAST_PAGE)
}
