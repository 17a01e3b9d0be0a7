import { StorageError } from '../../db/errors.ts'
import { SetupError } from '../runtime/setup-error.ts'

/** One line for a mistake that Portico recognises, and the whole stack for any other. */
export function explain(error: unknown): string {
  if (error instanceof SetupError || error instanceof StorageError) return `error: ${error.message}`
  return error instanceof Error ? (error.stack ?? error.message) : String(error)
}
