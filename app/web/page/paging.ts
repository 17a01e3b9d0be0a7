import type { Context } from '../context.ts'

/** One page of a long list. `partials/pager` draws its links. */
export interface Paging {
  /** Counted from 1. A page that does not exist gives the nearest one that does. */
  page: number
  pages: number
  total: number
  /** Set when counting stopped at `total`, and there are more. */
  isOpenEnded?: boolean
  /** For the query's `limit` and `offset`. */
  limit: number
  offset: number
  /** The current address with another page number, if there is such a page. */
  previous: string | undefined
  next: string | undefined
}

export function paginate(
  { input, services }: Context,
  total: number,
  size: number,
  name = 'page',
): Paging {
  const pages = Math.max(1, Math.ceil(total / size))
  const page = Math.min(Math.max(Number.parseInt(input.query.get(name) ?? '', 10) || 1, 1), pages)
  const linkTo = (other: number): string | undefined => {
    if (other < 1 || other > pages) return undefined
    const query = new URLSearchParams(input.query)
    query.set(name, String(other))
    return services.siteUrl.forQuery(`?${query}`)
  }
  const offset = (page - 1) * size
  return {
    page,
    pages,
    total,
    limit: size,
    offset,
    previous: linkTo(page - 1),
    next: linkTo(page + 1),
  }
}
