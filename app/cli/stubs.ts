import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { Eta } from 'eta'
import { packageRoot } from '../shared/files/package-root.ts'

// Other tags than a page's, because some stubs are themselves templates.
const eta = new Eta({ tags: ['[%', '%]'], autoEscape: false, autoTrim: false, useWith: true })

/** Fills in a file from `stubs/`. */
export function renderStub(name: string, data: object): string {
  return eta.renderString(readFileSync(join(packageRoot, 'stubs', `${name}.eta`), 'utf8'), data)
}
