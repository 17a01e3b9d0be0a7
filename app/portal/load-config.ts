import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { importModule } from '../shared/files/import-module.ts'
import { SetupError } from '../shared/setup-error.ts'

export function findConfig(root: string): string {
  const path = ['ts', 'js'].map((ending) => join(root, `app/config.${ending}`)).find(existsSync)
  if (path) return path
  throw new SetupError(
    `${root} is not a Portico site: it has no app/config.ts. Run this in a site's folder, or pass --root.`,
  )
}

/** What the site's `app/config.ts` exports, not yet checked. */
export async function loadConfig(root: string): Promise<object> {
  const path = findConfig(root)
  const { default: config } = await importModule(path)
  if (config instanceof Object) return config
  throw new SetupError(`${path} exports no config. End it with "export default defineConfig({})".`)
}
