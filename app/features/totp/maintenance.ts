import { and, eq, notLike } from 'drizzle-orm'
import type { Database } from '../../../db/drizzle.ts'
import { secretIdsIn } from '../../shared/secrets/site-secret.ts'
import type { Uses } from '../../shared/services.ts'
import { sealSecret } from './second-factor.ts'
import { totpSecrets } from './tables.ts'

/** Moves the secrets that one of `OLD_SITE_SECRETS` has sealed under today's, so that it can go. */
export async function resealTotpSecrets(
  services: Uses<'db' | 'keyring'>,
  stopped: AbortSignal,
): Promise<void> {
  const { db, keyring } = services
  if (!keyring.hasOldSecrets) return
  const isOld = notLike(totpSecrets.sealed, `${keyring.id}.%`)
  for (const { userId, sealed } of await db.select().from(totpSecrets).where(isOld)) {
    if (stopped.aborted) return
    const secret = keyring.unseal(`totp ${userId}`, sealed)
    if (secret === undefined) continue
    await db
      .update(totpSecrets)
      .set({ sealed: sealSecret(services, userId, secret) })
      .where(and(eq(totpSecrets.userId, userId), eq(totpSecrets.sealed, sealed)))
  }
}

export function secretsOfTotp(db: Database): Promise<string[]> {
  return secretIdsIn(db, totpSecrets.sealed)
}
