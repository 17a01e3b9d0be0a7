import { statSync } from 'node:fs'
import { join } from 'node:path'
import { packageRoot } from '../../runtime/package-root.ts'
import type { Context } from '../context.ts'
import { HttpError } from '../interruptions.ts'
import { send } from './send.ts'

/** The file in the site's `public/`, else the built-in one. Dot files are never found. */
export function findStaticFile(root: string, name: string): string | undefined {
  const segments = name.replace(/^\.well-known\//, '').split('/')
  if (segments.some((segment) => /^$|^\.|[\\:\0]/.test(segment))) return undefined
  return [root, packageRoot].map((folder) => join(folder, 'public', name)).find(isFile)
}

export async function serveStaticFile(context: Context): Promise<void> {
  const { request, response, services } = context
  const file = findStaticFile(services.root, decode(request.path.slice(1)))
  if (!file) throw new HttpError(404)
  if (!request.isSafe) throw new HttpError(405, '', { headers: { allow: 'GET, HEAD' } })
  response.headers.set('cache-control', 'public, no-cache')
  await send(context, file, {})
}

function isFile(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isFile() ?? false
  } catch {
    // A name that is too long, or that leads through a file.
    return false
  }
}

function decode(path: string): string {
  try {
    return decodeURIComponent(path)
  } catch {
    throw new HttpError(400, 'The path is not valid percent-encoded UTF-8.')
  }
}
