import type { Context } from '../context.ts'
import { render } from './helpers.ts'

/**
 * Puts the impersonation banner at the top of a whole page. It is no part of any layout, so that
 * a site's own cannot lose it. A fragment, which has neither doctype nor body, is left alone.
 */
export function withBanner(context: Context, page: string): string {
  if (!context.session.impersonator || !context.response.type.startsWith('text/html')) return page
  const banner = render(context, 'partials/impersonation').toString()
  const body = /<body\b[^>]*>/i
  if (body.test(page)) return page.replace(body, (tag) => tag + banner)
  return context.layout !== false || /^\s*<!doctype/i.test(page) ? page + banner : page
}
