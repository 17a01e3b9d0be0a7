// Compiles the framework into dist/, which is what the name `portico` resolves to everywhere.
import { spawnSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { bundle } from './bundle.js'
import { writeEmptyDatabase } from './empty-database.js'

const STAMP = 'dist/.stamp'

const sources = ['app', 'actions', 'controls', 'db']
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name)))
  .filter((path) => path.endsWith('.ts') && !path.endsWith('.test.ts'))
const hash = createHash('sha256')
for (const path of [...sources.sort(), 'scripts/bundle.js', 'tsconfig.json', 'package-lock.json']) {
  hash.update(path).update(readFileSync(path))
}
const stamp = hash.digest('hex')

if (!existsSync(STAMP) || readFileSync(STAMP, 'utf8') !== stamp) {
  // Output left from a deleted action would still be found as a built-in.
  rmSync('dist', { recursive: true, force: true })
  const compiler = ['node_modules/typescript/bin/tsc']
  if (spawnSync(process.execPath, compiler, { stdio: 'inherit' }).status !== 0) process.exit(1)
  bundle()
  await writeEmptyDatabase('dist/empty-database.tar.br')
  writeFileSync(STAMP, stamp)
}
