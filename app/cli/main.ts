import { explain } from './explain.ts'
import { createProgram } from './program.ts'

await createProgram()
  .parseAsync()
  .catch((error: unknown) => {
    console.error(explain(error))
    process.exit(1)
  })
