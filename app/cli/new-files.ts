import { existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { SetupError } from '../shared/setup-error.ts'

/** Contents by their path from the site's folder. */
export type NewFiles = Record<string, string | Uint8Array>

export function refuseExisting(root: string, names: string[]): void {
  const existing = names.filter((name) => existsSync(resolve(root, name)))
  if (existing.length === 0) return
  throw new SetupError(`Nothing was written, because this exists already: ${existing.join(', ')}.`)
}

/** Writes all of the files or, if any exists, none. */
export function writeNewFiles(root: string, files: NewFiles): void {
  refuseExisting(root, Object.keys(files))
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(resolve(root, name)), { recursive: true })
    writeFileSync(resolve(root, name), content, { flag: 'wx' })
    console.log(`  created ${name}`)
  }
}
