import { QueryError, StorageError } from '../../db/errors.ts'
import { FileError } from '../../db/files/read-text.ts'
import { isMissingFromDatabase } from '../../db/refusals.ts'
import { placeOf } from '../shared/files/place.ts'
import { describeError } from '../shared/log.ts'
import { SetupError } from '../shared/setup-error.ts'

const FOR_MORE = 'LOG_LEVEL=debug shows the whole stack.'

let siteFolder = process.cwd()

/** Tells the site's own code from a library's, for the rest of this command. */
export function explainWithin(root: string): void {
  siteFolder = root
}

/** What a failed command prints: one line, and the stack only for someone who asks. */
export function explain(error: unknown): string {
  return `error: ${summarise(error)}${isDebugging() ? `\n${describeError(error)}` : ''}`
}

export function isDebugging(): boolean {
  return /^(debug|trace)$/i.test(process.env.LOG_LEVEL ?? '')
}

export function summarise(error: unknown): string {
  return describe(error).replace(/\s*\n\s*/g, ' ')
}

function describe(error: unknown): string {
  const isOwn =
    error instanceof SetupError || error instanceof StorageError || error instanceof FileError
  if (isOwn) return error.message
  const place = placeOf(error, siteFolder)
  const message = messageOf(error)
  const where = place ? `${place.path}:${place.line}` : ''
  if (message.includes(where) && error instanceof Error && isSelfExplaining(error)) return message
  return `${where && `${where}: `}${message.replace(/(?<![.?!])$/, '.')} ${FOR_MORE}`
}

/** A file that cannot be compiled, or a refusal by the system, says where by itself. */
function isSelfExplaining(error: Error): boolean {
  return error.name === 'TransformError' || 'syscall' in error
}

function messageOf(error: unknown): string {
  const failure = QueryError.behind(error)
  if (!failure) return error instanceof Error ? error.message || error.name : String(error)
  if (failure.code === '42501') {
    return `The database says: ${failure.message}. Grant that to the role in DATABASE_URL.`
  }
  if (isMissingFromDatabase(error))
    return `The database says: ${failure.message}. If that is in db/schema, run "portico db generate". Otherwise try "portico doctor".`
  const fix = failure.meansUnavailable ? 'Check that it is running.' : 'Try "portico doctor".'
  return `The database says: ${failure.message}. ${fix}`
}
