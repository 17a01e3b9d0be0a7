import { execFile } from 'node:child_process'
import { promisify } from 'node:util'

// As in a user's own terminal: nothing that npm or the test runner has set for this process.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_(?!config_(registry|cache))|VITEST|NODE_ENV$|TEST$)/.test(name),
  ),
)
env.PATH = env.PATH.split(':')
  .filter((folder) => !folder.includes('node_modules'))
  .join(':')

/** Runs a command line, and returns its output. A failure throws with that output. */
export async function shell(cwd, line) {
  const run = promisify(execFile)('sh', ['-ec', line], { cwd, env: { ...env, NO_COLOR: '1' } })
  const { stdout, stderr } = await run.catch((error) => {
    throw new Error(`${line}\n${error.stdout}${error.stderr}`)
  })
  return stdout + stderr
}
