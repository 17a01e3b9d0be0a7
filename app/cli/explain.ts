import { StorageError } from '../../db/errors.ts'
import { SetupError } from '../runtime/setup-error.ts'

/** One line for a mistake that Portico recognises, and the whole stack for any other. */
export function explain(error: unknown): string {
  if (error instanceof SetupError || error instanceof StorageError) return `error: ${error.message}`
  if (!(error instanceof Error)) return String(error)
  // A file that cannot be compiled, or a refusal by the system, says where by itself.
  const isSelfExplaining = error.name === 'TransformError' || 'syscall' in error
  return isSelfExplaining
    ? `error: ${error.message.replaceAll('\n', ' ')}`
    : (error.stack ?? error.message)
}
