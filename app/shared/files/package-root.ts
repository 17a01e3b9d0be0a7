import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'

/** The folder that holds Portico's own templates, static files and migrations. */
export const packageRoot: string = dirname(
  createRequire(import.meta.url).resolve('portico/package.json'),
)

/** A file that the build makes for another process or thread to start from. */
export function entryPoint(name: 'site-process' | 'hashing-worker' | 'importing-worker'): string {
  return join(packageRoot, 'dist/bundle', `${name}.js`)
}
