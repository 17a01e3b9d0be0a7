import { existsSync, readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'

/** The files below `folder`, as sorted relative paths with `/`. Dot files are passed over, as are `leftOut` at its top. */
export function listFiles(folder: string, leftOut: string[] = []): string[] {
  if (!existsSync(folder)) return []
  return readdirSync(folder)
    .filter((name) => !name.startsWith('.') && !leftOut.includes(name))
    .sort()
    .flatMap((name) => {
      const path = join(folder, name)
      const isFolder = statSync(path, { throwIfNoEntry: false })?.isDirectory()
      return isFolder ? listFiles(path).map((inner) => `${name}/${inner}`) : [name]
    })
}
