import { existsSync } from 'node:fs'
import { basename, sep } from 'node:path'
import { fileURLToPath } from 'node:url'
import { FileError, readText } from '../../../db/files/read-text.ts'
import { describeError } from '../log.ts'

export interface Place {
  path: string
  line: number
}

/** The first place in the site's own code that the error or its stack names. */
export function placeOf(error: unknown, root: string): Place | undefined {
  // Its line may hold a password, or be no text at all.
  if (error instanceof FileError) return undefined
  const isOwn = (path: string): boolean =>
    path.startsWith(root + sep) && !path.slice(root.length).includes('node_modules')
  for (const text of describeError(error).split('\n')) {
    const place = placeOfImport(text) ?? placeIn(text)
    if (place && isOwn(place.path) && existsSync(place.path)) return place
  }
  return undefined
}

/** None if the file cannot be read, which may be the very fault. */
export function linesOf(path: string): string[] {
  try {
    return readText(path).split('\n')
  } catch {
    return []
  }
}

function placeIn(text: string): Place | undefined {
  const [, file, line] =
    /(?:^|\(|\s)((?:file:\/\/|\/|[A-Z]:\\).*?):(\d+)(?::\d+|$)/.exec(text) ?? []
  if (!file) return undefined
  return { path: file.startsWith('file:') ? fileURLToPath(file) : file, line: Number(line) }
}

/** For an import that leads nowhere, Node names the file but not the line. */
function placeOfImport(text: string): Place | undefined {
  const [, missing, path] = /'(.+?)'.* imported from (.+)/.exec(text) ?? []
  if (!missing || !path) return undefined
  const name = basename(missing)
  const index = linesOf(path).findIndex((line) =>
    /(?:from|import)\s*\(?\s*['"](.*?)['"]/.exec(line)?.[1]?.split('/').includes(name),
  )
  return index < 0 ? undefined : { path, line: index + 1 }
}
