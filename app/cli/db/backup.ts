import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { dump } from '../../../db/backup/dump.ts'
import { checkBackup } from '../../../db/backup/file.ts'
import { restore as restoreInto } from '../../../db/backup/restore.ts'
import type { Database } from '../../../db/drizzle.ts'
import { readAll } from '../../../db/migrate.ts'
import { migrationSources, openDatabase } from '../../portal/database.ts'
import { hasSecret, readKeyring } from '../../portal/keyrings.ts'
import { recordedSecretIds } from '../../shared/secrets/site-secret.ts'
import { SetupError } from '../../shared/setup-error.ts'
import { consoleLog } from '../console-log.ts'
import { readSetup, type SiteFlags } from '../site.ts'

export async function backup(file: string, flags: SiteFlags & { force?: boolean }): Promise<void> {
  const setup = await readSetup(flags)
  const { databaseUrl, dataFolder } = setup.environment
  if (existsSync(file) && !flags.force)
    throw new SetupError(`${file} exists. Name another, or pass --force.`)
  if (!databaseUrl && !existsSync(join(dataFolder, 'db'))) {
    throw new SetupError(`There is no database in ${dataFolder}. Check DATA_DIR and DATABASE_URL.`)
  }
  const { id } = await readKeyring(setup.environment)
  const storage = await openDatabase(setup, consoleLog('info'), true)
  const { rows, tables, warnings } = await sitesSecretId(storage.db, id)
    .then((secretId) => dump(storage, file, secretId))
    .finally(storage.close)
  console.log(
    `Wrote ${rows} rows of ${tables} tables to ${file}. It does not hold the site's secret: keep that too.`,
  )
  warn(warnings)
}

export async function restore(file: string, flags: SiteFlags): Promise<void> {
  const setup = await readSetup(flags)
  const header = await checkBackup(file)
  const known = await readAll(migrationSources(setup.root))
  const storage = await openDatabase(setup, consoleLog('info'))
  try {
    const { rows, warnings } = await restoreInto(storage, known, file, header)
    // The rows are in by now, so this must not look like a failed restore.
    await storage.engine.script('analyze').catch(({ message }: Error) => {
      warnings.push(`Queries may be slow at first, because "analyze" failed: ${message}.`)
    })
    console.log(`Restored ${rows} rows, as they were at ${header.createdAt}.`)
    warn(warnings)
    const keyring = hasSecret(setup.environment) ? await readKeyring(setup.environment) : undefined
    if (keyring?.knows(header.secretId)) return
    console.error(
      'warning: the backup was made under another secret, which what is encrypted in it needs. Set SITE_SECRET to that one, or add it to OLD_SITE_SECRETS. An embedded site keeps it in the file "secret" in its DATA_DIR.',
    )
  } finally {
    await storage.close()
  }
}

/** This command may have been given another secret than the site's. An older database records none. */
async function sitesSecretId(db: Database, ownId: string): Promise<string> {
  const recorded = await recordedSecretIds(db).catch((): string[] => [])
  return recorded.includes(ownId) ? ownId : (recorded[0] ?? ownId)
}

function warn(warnings: string[]): void {
  for (const warning of warnings) console.error(`warning: ${warning}`)
}
