// Actions and jobs are named by their files.

import { join } from 'node:path'
import { SetupError } from '../setup-error.ts'
import { listFiles } from './list-files.ts'

/** Later releases put their built-ins here, so that they can never collide with a site's. */
const RESERVED_PREFIX = 'portico/'
const SOURCE_FILE = /\.m?[jt]s$/
const PASSED_OVER = /(^|\/)_|\.(test|spec|d)\.m?[jt]s$/

export function withoutSourceEnding(file: string): string {
  return file.replace(SOURCE_FILE, '')
}

export function isClassFile(file: string): boolean {
  return SOURCE_FILE.test(file) && !PASSED_OVER.test(file)
}

/** As against a path or a URL. */
export function isActionName(text: string): boolean {
  return /^[\p{L}\p{N}][\p{L}\p{M}\p{N}_.-]*(\/[\p{L}\p{N}][\p{L}\p{M}\p{N}_.-]*)*$/u.test(text)
}

/** Each name in a folder, with its path. */
export function classFilesIn(
  folder: string,
  what: 'action' | 'job',
  isBuiltIn = false,
): Map<string, string> {
  const paths = new Map<string, string>()
  for (const file of listFiles(folder).filter(isClassFile)) {
    const name = withoutSourceEnding(file)
    const path = join(folder, file)
    if (!isActionName(name)) {
      throw new SetupError(`${path} is not a usable ${what} name. Use letters, digits, - and _.`)
    }
    if (!isBuiltIn && name.startsWith(RESERVED_PREFIX)) {
      throw new SetupError(
        `${path} is in "${RESERVED_PREFIX}", which is kept for built-ins. Move it.`,
      )
    }
    if (paths.has(name)) {
      throw new SetupError(`${paths.get(name)} and ${path} are both "${name}". Remove one.`)
    }
    paths.set(name, path)
  }
  return paths
}
