import type { Context } from '../context.ts'
import { HttpError } from '../http-errors.ts'
import { send } from './send.ts'
import { findStaticFile } from './static-files.ts'

export async function serveStaticFile(context: Context): Promise<void> {
  const { request, response, services } = context
  const name = decode(request.path.slice(1))
  const file = findStaticFile(services.root, name)
  if (!file) throw new HttpError(404)
  if (!request.isSafe) throw new HttpError(405, '', { headers: { allow: 'GET, HEAD' } })
  // During a deployment, another process may have handed out a version that this one lacks.
  const isVersioned =
    request.search.startsWith('?v=') &&
    services.staticFiles.addressOf(name).endsWith(request.search)
  response.headers.set(
    'cache-control',
    isVersioned ? 'public, max-age=31536000, immutable' : 'public, no-cache',
  )
  await send(context, file, {})
}

function decode(path: string): string {
  try {
    return decodeURIComponent(path)
  } catch {
    throw new HttpError(400, 'The path is not valid percent-encoded UTF-8.')
  }
}
