import { QueryError } from '../../../db/errors.ts'
import { migrateDatabase } from '../../portal/database.ts'
import { openInMemory } from '../../portal/memory-database.ts'

const LIMIT_SECONDS = 60

/**
 * Applies every migration to an empty database in memory, and says why one of `files` fails there.
 * An earlier one that fails, say for want of an extension, leaves nothing to tell.
 */
export async function failureOf(root: string, files: string[]): Promise<string | undefined> {
  const storage = await openInMemory(LIMIT_SECONDS)
  try {
    await migrateDatabase(storage, root)
    return undefined
  } catch (error) {
    if (!(error instanceof Error)) throw error
    const isNew = files.some((file) => error.message.includes(file))
    return isNew ? (QueryError.behind(error) ?? error).message : undefined
  } finally {
    await storage.close()
  }
}
