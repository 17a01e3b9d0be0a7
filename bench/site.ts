import { execFileSync } from 'node:child_process'
import { cpSync, mkdirSync, mkdtempSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { PORTICO } from './contenders.ts'

export const repository = join(import.meta.dirname, '..')

/** The starter, with what these generators write and no other change. It has this checkout as its Portico. */
export function generateSite(folder, ...generators) {
  const root = mkdtempSync(join(folder, 'site-'))
  cpSync(join(repository, 'starter'), root, {
    recursive: true,
    filter: (path) => !path.includes('.data'),
  })
  writeFileSync(join(root, 'package.json'), '{ "type": "module" }')
  // Vitest leaves an installed package to Node, and would compile a linked one.
  writeFileSync(
    join(root, 'vitest.config.js'),
    'export default { test: { server: { deps: { external: [/\\/dist\\//] } } } }',
  )
  mkdirSync(join(root, 'node_modules'))
  symlinkSync(repository, join(root, 'node_modules/portico'))
  for (const name of ['zod', 'drizzle-orm', 'vitest', '@types'])
    symlinkSync(join(repository, 'node_modules', name), join(root, 'node_modules', name))
  for (const line of generators)
    execFileSync(process.execPath, [...PORTICO, 'generate', ...line.split(' ')], { cwd: root })
  return root
}
