import { QueryError, StorageError } from '../errors.ts'

/** A `catch` handler that puts any error into words, after `outcome`. */
export function failure(outcome: string): (error: unknown) => never {
  return (error) => {
    if (error instanceof StorageError) throw error
    const { message } = QueryError.behind(error) ?? QueryError.from(error)
    throw new StorageError(`${outcome}: ${message}.`, { cause: error })
  }
}
