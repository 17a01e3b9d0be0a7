// Installs the dependencies unless they already match the lock file.
import { spawnSync } from 'node:child_process'
import { existsSync, statSync } from 'node:fs'

const installed = 'node_modules/.package-lock.json'
const isCurrent =
  existsSync(installed) &&
  existsSync('node_modules/typescript') &&
  statSync(installed).mtimeMs >= statSync('package-lock.json').mtimeMs - 1000

if (!isCurrent) {
  console.log(`Installing Portico's own dependencies in ${process.cwd()}…`)
  const command = 'npm ci --include=dev --no-audit --no-fund --loglevel=error'
  if (spawnSync(command, { stdio: 'inherit', shell: true }).status !== 0) {
    console.error('npm could not install them. Put right what it says above, and run this again.')
    process.exit(1)
  }
}
