import { join } from 'node:path'
import { migrate } from '../../db/migrate.ts'
import { openEngine, type Storage, storageOn } from '../../db/storage.ts'
import type { Log } from '../runtime/log.ts'
import { packageRoot } from '../runtime/package-root.ts'
import type { Setup } from './options.ts'

export async function openDatabase(
  { environment }: Pick<Setup, 'environment'>,
  log: Log,
  mayJoin = false,
): Promise<Storage> {
  const { databaseUrl, dataFolder } = environment
  const onCreate = (): void =>
    log.info(`Creating the database in ${dataFolder}. This happens once…`)
  return storageOn(await openEngine({ databaseUrl, dataFolder, mayJoin, onCreate }))
}

/** The framework's migrations, then the site's. Returns the paths of those it applied. */
export function migrateDatabase(storage: Storage, root: string): Promise<string[]> {
  return migrate(storage, [
    { owner: 'portico', folder: join(packageRoot, 'db/migrations') },
    { owner: 'site', folder: join(root, 'db/migrations') },
  ])
}
