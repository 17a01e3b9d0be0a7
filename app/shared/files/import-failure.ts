import { spawnSync } from 'node:child_process'
import { inspect } from 'node:util'
import { FileError, readBytes } from '../../../db/files/read-text.ts'

/** Throws what an import of `path` threw or, where that would not say which file is at fault, an error that does. */
export function throwImportFailure(path: string, error: unknown): never {
  refuseWide(path)
  if (!(error instanceof Error)) throw new FileError(path, `Loading it threw ${inspect(error)}.`)
  if (error instanceof ReferenceError && error.message.endsWith('before initialization'))
    error.message += `. If two files import each other, put what they declare in one. For a model that comes later, give "from" or through() a function, as in (): Model => Tickets`
  if (!(error instanceof SyntaxError) || /(file:|[\s(]\/|:\\).*:\d+/.test(error.stack ?? '')) {
    throw error
  }
  // Node gives the place of a syntax error in JavaScript only when it dies of it.
  const check = /\.m?js$/.test(path) ? spawnSync(process.execPath, ['--check', path]) : undefined
  const line = /^.*:(\d+)\r?\n/.exec(String(check?.stderr))?.[1]
  throw line
    ? new FileError(path, `${error.message}.`, Number(line))
    : new FileError(path, `${error.message}, in a file that this one imports.`)
}

/** For the files that Node and the compiler read by themselves. */
export function refuseWide(path: string): void {
  if (!readBytes(path).subarray(0, 8).includes(0)) return
  throw new FileError(path, 'Node cannot read UTF-16 or UTF-32. Save the file as UTF-8.')
}
