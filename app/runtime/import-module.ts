import { existsSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { SetupError } from './setup-error.ts'

// Node's module hooks belong to the process, so the loader is registered once for all portals.
let typeScriptLoader: Promise<unknown> | undefined

/** Imports a file of the site's or a built-in, and returns what it exports. */
export async function importModule(path: string): Promise<Record<string, unknown>> {
  if (/\.m?ts$/.test(path)) {
    const tsconfig = findAbove(path, 'tsconfig.json') ?? false
    typeScriptLoader ??= import('tsx/esm/api').then(({ register }) => register({ tsconfig }))
    await typeScriptLoader
  }
  if (!/\.m[jt]s$/.test(path)) checkIsModule(path)
  return import(pathToFileURL(path).href)
}

/** As CommonJS, a site would load a second copy of Portico, whose classes this one disowns. */
function checkIsModule(path: string): void {
  const manifest = findAbove(path, 'package.json')
  const text = manifest && new TextDecoder().decode(readFileSync(manifest))
  if (text && JSON.parse(text).type === 'module') return
  throw new SetupError(
    `${path} must be an ES module. Add "type": "module" to ${manifest ?? "the site's package.json"}.`,
  )
}

function findAbove(path: string, name: string): string | undefined {
  const folder = dirname(path)
  if (existsSync(join(folder, name))) return join(folder, name)
  return folder === path ? undefined : findAbove(folder, name)
}
