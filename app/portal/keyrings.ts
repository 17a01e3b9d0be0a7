import type { Database } from '../../db/drizzle.ts'
import { users } from '../../db/schema.ts'
import { resealMail } from '../mail/reseal.ts'
import { Keyring } from '../shared/secrets/keyring.ts'
import {
  RefusingKeyring,
  recordedSecretIds,
  recordSecretIds,
} from '../shared/secrets/site-secret.ts'
import { hasStoredSecret, storedSecret } from '../shared/secrets/stored-secret.ts'
import { SetupError } from '../shared/setup-error.ts'
import type { Environment } from './environment.ts'

const SET_IT = 'Set SITE_SECRET as it is for the running site.'

export const ANOTHER_SECRET = `The site last started with another secret than this one. ${SET_IT} If you are changing it, start the site with the new one first.`

/** For the process that serves the site. Its secret is the one that counts. */
export async function keyringToServe(environment: Environment, db: Database): Promise<Keyring> {
  const keyring = await openKeyring(environment)
  const oldIds = environment.oldSecrets.map((secret) => new Keyring(secret).id)
  await recordSecretIds(db, [keyring.id, ...oldIds])
  if (keyring.hasOldSecrets) await resealMail(db, keyring)
  return keyring
}

/** For a command or a script, which may encrypt only what the site can decrypt. */
export async function keyringForScript(environment: Environment, db: Database): Promise<Keyring> {
  const recorded = await recordedSecretIds(db)
  if (!hasSecret(environment)) {
    const isUsed = recorded.length > 0 || (await db.$count(users)) > 0
    if (isUsed) return new RefusingKeyring(noSecret(environment))
  }
  const keyring = await openKeyring(environment)
  const isSites = recorded.length === 0 || recorded.includes(keyring.id)
  return isSites ? keyring : new RefusingKeyring(ANOTHER_SECRET)
}

/** For a command that must not make up a secret where the site's own is merely not set. */
export function readKeyring(environment: Environment): Promise<Keyring> {
  if (hasSecret(environment)) return openKeyring(environment)
  throw new SetupError(noSecret(environment))
}

async function openKeyring({ secret, oldSecrets, dataFolder }: Environment): Promise<Keyring> {
  return new Keyring(secret ?? (await storedSecret(dataFolder)), oldSecrets)
}

export function hasSecret({ secret, dataFolder }: Environment): boolean {
  return Boolean(secret) || hasStoredSecret(dataFolder)
}

function noSecret({ dataFolder }: Environment): string {
  return `There is no secret in ${dataFolder}. ${SET_IT}`
}
