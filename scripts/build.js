// Compiles the framework into dist/, which is what the name `portico` resolves to everywhere.
import { spawnSync } from 'node:child_process'
import { rmSync } from 'node:fs'

// Output left from a deleted action would still be found as a built-in.
rmSync('dist', { recursive: true, force: true })
const { status } = spawnSync(process.execPath, ['node_modules/typescript/bin/tsc'], {
  stdio: 'inherit',
})
process.exit(status ?? 1)
