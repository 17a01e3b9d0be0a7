import { statSync } from 'node:fs'
import { dirname } from 'node:path'
import type { Command } from 'commander'
import { SetupError } from '../shared/setup-error.ts'

const WRITERS = ['backup', 'export']

/** Looks at the files that a command is given before it starts, as the system's errors may not name them. */
export function checkPaths(command: Command): void {
  const takesFile = command.registeredArguments[0]?.name() === 'file'
  if (!takesFile) return
  const paths: unknown[] = [
    command.args[0],
    ...['groups', 'hashSettings'].map((name) => command.getOptionValue(name)),
  ]
  for (const path of paths.filter((each) => typeof each === 'string')) {
    const found = statSync(path, { throwIfNoEntry: false })
    if (found?.isDirectory()) throw new SetupError(`${path} is a folder. Name a file.`)
    if (found) continue
    if (!WRITERS.includes(command.name())) throw new SetupError(`There is no file ${path}.`)
    if (!statSync(dirname(path), { throwIfNoEntry: false })) {
      throw new SetupError(`There is no folder ${dirname(path)} to write ${path} in. Create it.`)
    }
  }
}
