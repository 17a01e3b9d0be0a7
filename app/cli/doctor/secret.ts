import type { Database } from '../../../db/drizzle.ts'
import type { Environment } from '../../portal/environment.ts'
import { ANOTHER_SECRET, hasSecret, readKeyring } from '../../portal/keyrings.ts'
import { secretsInUse } from '../../portal/registry.ts'
import { type Finding, when } from '../../shared/finding.ts'
import { recordedSecretIds } from '../../shared/secrets/site-secret.ts'

/** Whether this secret is the site's, and opens what the site still needs. */
export async function examineSecret(db: Database, environment: Environment): Promise<Finding[]> {
  const needed = (await Promise.all(secretsInUse.map((find) => find(db)))).flat()
  if (needed.length === 0 && !hasSecret(environment)) return []
  const keyring = await readKeyring(environment)
  const recorded = await recordedSecretIds(db)
  return [
    ...when(
      needed.some((id) => !keyring.knows(id)),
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
