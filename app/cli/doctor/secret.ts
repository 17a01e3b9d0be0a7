import { sql } from 'drizzle-orm'
import type { Database } from '../../../db/drizzle.ts'
import type { Environment } from '../../portal/environment.ts'
import { ANOTHER_SECRET, hasSecret, readKeyring } from '../../portal/keyrings.ts'
import { recordedSecretIds } from '../../shared/secrets/site-secret.ts'
import { type Finding, when } from '../../shared/finding.ts'

/** Whether this secret is the site's, and opens what the site still needs. A failed mail is not needed. */
export async function examineSecret(db: Database, environment: Environment): Promise<Finding[]> {
  const needed = await db.execute<{ id: string }>(sql`
    select split_part(sealed, '.', 1) as id from portico.outbox where status = 'queued' and sealed is not null
    union select split_part(sealed, '.', 1) from portico.totp_secrets`)
  if (needed.length === 0 && !hasSecret(environment)) return []
  const keyring = await readKeyring(environment)
  const recorded = await recordedSecretIds(db)
  return [
    ...when(
      needed.some(({ id }) => !keyring.knows(id)),
      'error',
      'Waiting mail or authenticator secrets are encrypted under another secret.',
      'Add that secret to OLD_SITE_SECRETS.',
    ),
    ...when(
      recorded.length > 0 && !recorded.includes(keyring.id),
      'warning',
      'Commands cannot queue mail.',
      ANOTHER_SECRET,
    ),
  ]
}
