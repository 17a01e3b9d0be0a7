import { basename } from 'node:path'
import type { Storage } from '../../db/storage.ts'
import { grantAll } from '../access/rules.ts'
import type { JobKind } from '../jobs/kind.ts'
import { JobQueue } from '../jobs/queue.ts'
import type { Composer } from '../mail/composer.ts'
import { Outbox } from '../mail/outbox.ts'
import type { Clock } from '../shared/clock.ts'
import type { Languages } from '../shared/languages/languages.ts'
import type { Log } from '../shared/log.ts'
import { upkeepJobs } from './clean-up.ts'
import { migrateDatabase } from './database.ts'
import { keyringForScript, keyringToServe } from './keyrings.ts'
import type { Setup } from './options.ts'
import { createServices, type Services } from './services.ts'
import { withSiteSchema } from './site-schema.ts'

interface ServiceParts {
  storage: Storage
  composer: Composer
  languages: Languages
  jobKinds: JobKind[]
  clock: Clock
  log: Log
  onMailQueued(): void
  /** For a command or a script, which leaves the sending of mail to the site. */
  isForScript?: boolean
}

export interface OpenServices {
  services: Services
  queue: JobQueue
  engine: Storage['engine']
  close(): Promise<void>
}

/** A site without its web layer: migrated storage, accounts, the outbox and jobs. It owns `storage`. */
export async function openServices(
  { root, config, environment }: Setup,
  parts: ServiceParts,
): Promise<OpenServices> {
  const { composer, languages, clock, log, onMailQueued } = parts
  const storage = await withSiteSchema(parts.storage, root, log)
  try {
    for (const path of await migrateDatabase(storage, root)) log.info(`Applied ${basename(path)}`)
    if (config.rules.includes(grantAll)) {
      log.warn(
        'The rule grantAll is in use: whatever no other rule denies is allowed, to visitors too',
      )
    }
    for (const source of config.sources) await source.check?.({ db: storage.db, config, root })
    const keyring = await (parts.isForScript ? keyringForScript : keyringToServe)(
      environment,
      storage.db,
    )
    const mail = new Outbox(storage, composer, languages, keyring, clock, onMailQueued)
    const { siteUrl } = environment
    const services = createServices({
      root,
      config,
      siteUrl,
      db: storage.db,
      engine: storage.engine,
      transactions: storage.transactions,
      mail,
      languages,
      keyring,
      clock,
      log,
    })
    const kinds = [...parts.jobKinds, ...upkeepJobs(services, !environment.databaseUrl)]
    return {
      services,
      queue: new JobQueue(services, kinds),
      engine: storage.engine,
      close: () => services.hasher.close().finally(storage.close),
    }
  } catch (error) {
    await storage.close()
    throw error
  }
}
