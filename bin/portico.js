#!/usr/bin/env node
import { execSync } from 'node:child_process'
import { existsSync } from 'node:fs'

// A fresh clone has not been installed and built yet.
const root = new URL('..', import.meta.url)
if (!existsSync(new URL('dist/bundle', root))) {
  execSync('npm run --silent setup', { cwd: root, stdio: ['ignore', 2, 2] })
}
await import('../dist/bundle/cli.js')
