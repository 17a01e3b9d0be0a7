import { and, eq, gt, notLike } from 'drizzle-orm'
import type { Database } from '../../db/drizzle.ts'
import type { Keyring } from '../shared/secrets/keyring.ts'
import { outbox } from './tables.ts'

const BATCH_ROWS = 200

/** Encrypts unsent mail under the current secret, so that it can be retried once the old one is gone. */
export async function resealMail(db: Database, keyring: Keyring, afterId = 0): Promise<void> {
  const mails = await db
    .select({ id: outbox.id, sealed: outbox.sealed })
    .from(outbox)
    .where(and(gt(outbox.id, afterId), notLike(outbox.sealed, `${keyring.id}.%`)))
    .orderBy(outbox.id)
    .limit(BATCH_ROWS)
  for (const { id, sealed } of mails) {
    const content = sealed && keyring.unseal('mail', sealed)
    if (!sealed || !content) continue
    // Another process may have sent and erased it meanwhile.
    await db
      .update(outbox)
      .set({ sealed: keyring.seal('mail', content) })
      .where(and(eq(outbox.id, id), eq(outbox.sealed, sealed)))
  }
  const last = mails[BATCH_ROWS - 1]
  if (last) await resealMail(db, keyring, last.id)
}
