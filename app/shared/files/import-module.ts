import { isUtf8 } from 'node:buffer'
import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { FileError, readBytes } from '../../../db/files/read-text.ts'
import { warnOnce } from '../../../db/files/warn-once.ts'
import { SetupError } from '../setup-error.ts'
import { refuseWide, throwImportFailure } from './import-failure.ts'
import { readJsonObject } from './read-json.ts'

// Node's module hooks belong to the process, so the loader is registered once for all portals.
let typeScriptLoader: Promise<unknown> | undefined

/** Imports a file of the site's or a built-in, and returns what it exports. */
export async function importModule(path: string): Promise<Record<string, unknown>> {
  if (!/\.m[jt]s$/.test(path)) checkIsModule(path)
  if (/\.m?ts$/.test(path)) await loadTypeScript(dirname(path))
  const exported = await import(pathToFileURL(path).href).catch((error: unknown) =>
    throwImportFailure(path, error),
  )
  if (!isUtf8(readBytes(path))) {
    warnOnce(path, ' is not UTF-8, so its accented letters are lost. Save it as UTF-8.')
  }
  return exported
}

/** The first call's `onImport` hears the URL of each module that is loaded from then on. */
export async function loadTypeScript(
  folder: string,
  onImport?: (url: string) => void,
): Promise<void> {
  const tsconfig = findFrom(folder, 'tsconfig.json') ?? false
  typeScriptLoader ??= import('tsx/esm/api').then(({ register }) => {
    try {
      if (tsconfig) refuseWide(tsconfig)
      return register({ tsconfig, onImport })
    } catch (error) {
      const isTsconfigs = tsconfig && error instanceof Error && !(error instanceof FileError)
      throw isTsconfigs ? new FileError(tsconfig, error.message) : error
    }
  })
  await typeScriptLoader
}

/** As CommonJS, a site would load a second copy of Portico, whose classes this one disowns. */
function checkIsModule(path: string): void {
  const manifest = findFrom(dirname(path), 'package.json')
  if (manifest) refuseWide(manifest)
  if (manifest && readJsonObject(manifest).type === 'module') return
  throw new SetupError(
    `${path} must be an ES module. Add "type": "module" to ${manifest ?? "the site's package.json"}.`,
  )
}

function findFrom(folder: string, name: string): string | undefined {
  if (existsSync(join(folder, name))) return join(folder, name)
  return dirname(folder) === folder ? undefined : findFrom(dirname(folder), name)
}
