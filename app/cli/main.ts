import { SetupError } from '../shared/setup-error.ts'
import { explain } from './explain.ts'
import { createProgram } from './program.ts'

const isBrokenPipe = (error: unknown): boolean =>
  error instanceof Error && 'syscall' in error && 'code' in error && error.code === 'EPIPE'

let hasLostReader = false

function fail(error: unknown): never {
  if (hasLostReader && isBrokenPipe(error)) process.exit(0)
  console.error(explain(error))
  process.exit(1)
}

// A reader such as `head` may leave early. The command still finishes what it has begun.
process.stdout.on('error', (error) => {
  hasLostReader = isBrokenPipe(error) || fail(error)
})
process.stderr.on('error', () => {})
process.on('uncaughtException', fail)

const stalled = (): never =>
  fail(
    new SetupError(
      "The site's code awaits a promise that never settles. Look for a top-level await.",
    ),
  )
process.on('beforeExit', stalled)
await createProgram().parseAsync().catch(fail)
process.off('beforeExit', stalled)
