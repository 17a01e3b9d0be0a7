import { sql } from 'drizzle-orm'
import { users } from '../../db/schema.ts'
import { fold } from '../shared/fold.ts'
import { type Phrase, phrase } from '../shared/languages/phrase.ts'
import type { Candidate } from './check-row.ts'
import {
  differencesOf,
  findImported,
  hasOwnAddress,
  hasOwnPassword,
  type Imported,
} from './differences.ts'
import { pacer } from './pace.ts'
import type { ImportScope } from './scope.ts'
import { imports } from './tables.ts'
import type { Update } from './update.ts'

const BATCH_ROWS = 500

type Scope = Pick<ImportScope, 'caller' | 'db' | 'keyring'>

/** Finds the account that an earlier import made of each row: by the name that it had then, or else by the address. */
export async function planUpdates(
  scope: Scope,
  all: Candidate[],
): Promise<{ updates: Update[]; matched: Set<Candidate>; notes: Phrase[] }> {
  const { t } = scope.caller
  const pause = pacer()
  const sound = all.filter(({ problems }) => problems.length === 0)
  const names = new Set(all.map(({ username }) => fold(username)))
  const emails = new Set(all.flatMap(({ email }) => (email ? fold(email) : [])))
  const updates: Update[] = []
  let reopened = 0
  const matched = new Set<Candidate>()
  const kept = { passwords: 0, addresses: 0 }
  for (let start = 0; start < sound.length; start += BATCH_ROWS) {
    await pause()
    const batch = sound.slice(start, start + BATCH_ROWS)
    const nameKeys = sql.param(batch.map(({ username }) => fold(username)))
    const emailKeys = sql.param(batch.map(({ email }) => email && fold(email)))
    const found = await findImported(
      scope,
      sql`${imports.usernameKey} = any(${nameKeys}::text[]) or ${imports.emailKey} = any(${emailKeys}::text[])`,
    )
    const holders = await scope.db
      .select({ id: users.id, name: users.usernameKey, email: users.emailKey })
      .from(users)
      .where(sql`username_key = any(${nameKeys}::text[]) or email_key = any(${emailKeys}::text[])`)
    const byName = new Map(found.map((each) => [each.given.usernameKey, each]))
    // An account whose name is still in the file is that row's.
    const byEmail = new Map(
      found
        .filter(({ given }) => given.emailKey && !names.has(given.usernameKey))
        .map((each) => [each.given.emailKey, each]),
    )
    for (const row of batch) {
      const imported: Imported | undefined =
        byName.get(fold(row.username)) ?? byEmail.get(row.email && fold(row.email))
      if (!imported) continue
      matched.add(row)
      if (hasOwnPassword(imported)) kept.passwords++
      if (hasOwnAddress(imported)) kept.addresses++
      const differences = differencesOf(scope, row, imported)
      const { identity } = differences
      const others = identity ? holders.filter(({ id }) => id !== imported.account.id) : []
      const { emailKey } = imported.given
      const isContested = emailKey && emailKey !== fold(row.email ?? '') && emails.has(emailKey)
      if (differences.status === 'active' && imported.account.status === 'suspended') reopened++
      if (isContested)
        row.problems.push(
          t("Another row has this account's earlier email, so either could be its owner."),
        )
      else if (others.some(({ email }) => email && email === fold(identity?.email ?? '')))
        row.problems.push(t('Another account has this email.'))
      else if (others.some(({ name }) => name === fold(identity?.username ?? '')))
        row.problems.push(t('An account with another email has this user name.'))
      else if (Object.keys(differences).length > 0)
        updates.push({ userId: imported.account.id, row })
    }
  }
  const opening = phrase('Suspended accounts that this file lets in again: {count}.', {
    count: reopened,
  })
  const note = phrase(
    'Kept, because they have been changed here since the last import: {passwords} passwords and {addresses} addresses.',
    kept,
  )
  const notes = [
    ...(reopened > 0 ? [opening] : []),
    ...(kept.passwords + kept.addresses > 0 ? [note] : []),
  ]
  return { updates, matched, notes }
}
