import { existsSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { SetupError } from './setup-error.ts'

// Node's module hooks belong to the process, so the loader is registered once for all portals.
let typeScriptLoader: Promise<unknown> | undefined

/** Imports a file of the site's or a built-in, and returns what it exports. */
export async function importModule(path: string): Promise<Record<string, unknown>> {
  if (/\.m?ts$/.test(path)) await loadTypeScript(dirname(path))
  if (!/\.m[jt]s$/.test(path)) checkIsModule(path)
  return import(pathToFileURL(path).href)
}

export async function loadTypeScript(folder: string): Promise<void> {
  const tsconfig = findFrom(folder, 'tsconfig.json') ?? false
  typeScriptLoader ??= import('tsx/esm/api').then(({ register }) => register({ tsconfig }))
  await typeScriptLoader
}

/** As CommonJS, a site would load a second copy of Portico, whose classes this one disowns. */
function checkIsModule(path: string): void {
  const manifest = findFrom(dirname(path), 'package.json')
  const text = manifest && new TextDecoder().decode(readFileSync(manifest))
  if (text && JSON.parse(text).type === 'module') return
  throw new SetupError(
    `${path} must be an ES module. Add "type": "module" to ${manifest ?? "the site's package.json"}.`,
  )
}

function findFrom(folder: string, name: string): string | undefined {
  if (existsSync(join(folder, name))) return join(folder, name)
  return dirname(folder) === folder ? undefined : findFrom(dirname(folder), name)
}
