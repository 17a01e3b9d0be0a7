import { PURPOSES_OF } from '../../accounts/links/mailed-links.ts'
import type { PathMatch } from '../../shared/action-paths.ts'
import type { Context } from '../context.ts'
import { findStaticFile } from '../response/static-files.ts'

/** Where a link leads now that was made while the site had readable URLs. */
export function movedAddress(context: Context): string | undefined {
  const { request, input, services } = context
  const match = services.formerPaths?.match(request.path) ?? mailedLink(context)
  if (!match || !request.isSafe) return undefined
  const query = new URLSearchParams(input.query)
  const fromPath: Record<string, string> = query.get('action')
    ? {}
    : { action: match.action, ...match.params }
  for (const [name, value] of Object.entries(fromPath)) query.set(name, value)
  return services.siteUrl.forQuery(`?${query}`)
}

/** These work even if the setting has left the config altogether. */
function mailedLink({ request, input, services }: Context): PathMatch | undefined {
  const action = request.path.slice(1)
  const isMailed = Object.hasOwn(PURPOSES_OF, action) && input.query.has('token')
  return isMailed && !findStaticFile(services.root, action) ? { action, params: {} } : undefined
}
