import { createRequire } from 'node:module'
import { dirname } from 'node:path'

/** The folder that holds Portico's own templates, static files and migrations. */
export const packageRoot: string = dirname(
  createRequire(import.meta.url).resolve('portico/package.json'),
)
