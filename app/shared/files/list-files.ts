import { existsSync, readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'

/** The files below `folder`, as sorted relative paths with `/`. Dot files are passed over. */
export function listFiles(folder: string): string[] {
  if (!existsSync(folder)) return []
  return readdirSync(folder)
    .filter((name) => !name.startsWith('.'))
    .sort()
    .flatMap((name) => {
      const path = join(folder, name)
      const isFolder = statSync(path, { throwIfNoEntry: false })?.isDirectory()
      return isFolder ? listFiles(path).map((inner) => `${name}/${inner}`) : [name]
    })
}
