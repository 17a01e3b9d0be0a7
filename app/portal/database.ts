import { join } from 'node:path'
import type { Engine } from '../../db/connection.ts'
import { type MigrationSource, migrate } from '../../db/migrate.ts'
import { openEngine, type Storage, storageOn } from '../../db/storage.ts'
import { packageRoot } from '../shared/files/package-root.ts'
import type { Log } from '../shared/log.ts'
import type { Environment } from './environment.ts'
import type { Setup } from './options.ts'

export function openEngineOf(
  environment: Environment,
  log: Log,
  mayJoin: boolean,
  onHeld?: () => void,
): Promise<Engine> {
  const { databaseUrl, dataFolder } = environment
  const onCreate = (): void =>
    log.info(`Creating the database in ${dataFolder}. This happens once…`)
  return openEngine({ databaseUrl, dataFolder, mayJoin, onCreate, onHeld })
}

export async function openDatabase(
  { environment, config }: Setup,
  log: Log,
  mayJoin = false,
): Promise<Storage> {
  return storageOn(await openEngineOf(environment, log, mayJoin), config.limits.actionSeconds)
}

/** The framework's migrations, then the site's. Returns the paths of those it applied. */
export function migrateDatabase(storage: Storage, root: string): Promise<string[]> {
  return migrate(storage, migrationSources(root))
}

export function migrationSources(root: string): MigrationSource[] {
  return [
    { owner: 'portico', folder: join(packageRoot, 'db/migrations') },
    { owner: 'site', folder: join(root, 'db/migrations') },
  ]
}
