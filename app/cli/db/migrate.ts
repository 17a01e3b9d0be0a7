import { basename } from 'node:path'
import { migrateDatabase, openDatabase } from '../../portal/database.ts'
import { consoleLog } from '../console-log.ts'
import { readSetup, type SiteFlags } from '../site.ts'

export async function migrate(flags: SiteFlags): Promise<void> {
  const setup = await readSetup(flags)
  const storage = await openDatabase(setup, consoleLog('info'), true)
  const applied = await migrateDatabase(storage, setup.root).finally(storage.close)
  for (const path of applied) console.log(`Applied ${basename(path)}`)
  if (applied.length === 0) console.log('The database is up to date.')
}
