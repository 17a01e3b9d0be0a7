import { basename } from 'node:path'
import type { Storage } from '../../db/storage.ts'
import { grantAll } from '../access/rules.ts'
import { type AccountServices, createAccountServices } from '../accounts/scope.ts'
import { apiFor } from '../accounts/site-api.ts'
import type { Environment } from '../config/environment.ts'
import type { Languages } from '../language/languages.ts'
import type { Composer } from '../mail/composer.ts'
import { Outbox } from '../mail/outbox.ts'
import type { Clock } from '../runtime/clock.ts'
import type { Log } from '../runtime/log.ts'
import { SetupError } from '../runtime/setup-error.ts'
import { Keyring } from '../secrets/keyring.ts'
import { hasStoredSecret, storedSecret } from '../secrets/stored-secret.ts'
import { migrateDatabase } from './database.ts'
import type { Setup } from './options.ts'

interface CoreParts {
  storage: Storage
  composer: Composer
  languages: Languages
  clock: Clock
  log: Log
  onMailQueued(): void
}

export interface Core {
  services: AccountServices
  close(): Promise<void>
}

/** A site without its web layer: migrated storage, accounts and the outbox. It owns `storage`. */
export async function openCore(
  { root, config, environment }: Setup,
  parts: CoreParts,
): Promise<Core> {
  const { storage, composer, languages, clock, log, onMailQueued } = parts
  try {
    for (const path of await migrateDatabase(storage, root)) log.info(`Applied ${basename(path)}`)
    if (config.rules.includes(grantAll)) {
      log.warn(
        'The rule grantAll is in use: whatever no other rule denies is allowed, to visitors too',
      )
    }
    for (const source of config.sources) await source.check?.({ db: storage.db, config, root })
    const keyring = await openKeyring(environment)
    const mail = new Outbox(storage, composer, languages, keyring, clock, onMailQueued)
    const { siteUrl } = environment
    const services = createAccountServices({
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
      apiFor,
    })
    return { services, close: () => services.hasher.close().finally(storage.close) }
  } catch (error) {
    await storage.close()
    throw error
  }
}

/** For a command that must not make up a secret where the site's own is merely not set. */
export function readKeyring(environment: Environment): Promise<Keyring> {
  if (environment.secret || hasStoredSecret(environment.dataFolder)) return openKeyring(environment)
  throw new SetupError(
    `There is no secret in ${environment.dataFolder}. Set SITE_SECRET as it is for the running site.`,
  )
}

export async function openKeyring({
  secret,
  oldSecrets,
  dataFolder,
}: Environment): Promise<Keyring> {
  return new Keyring(secret ?? (await storedSecret(dataFolder)), oldSecrets)
}
