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
import { Matcher } from './match.ts'
import { pacer } from './pace.ts'
import type { ImportScope } from './scope.ts'
import { imports } from './tables.ts'
import type { Update } from './update.ts'

const BATCH_ROWS = 500

type Scope = Pick<ImportScope, 'caller' | 'db' | 'keyring'>

/** Finds the account that an earlier import made of each row, and whether the row changes it. */
export async function planUpdates(
  scope: Scope,
  all: Candidate[],
): Promise<{ updates: Update[]; matched: Set<Candidate>; notes: Phrase[] }> {
  const { t } = scope.caller
  const pause = pacer()
  const sound = all.filter(({ problems }) => problems.length === 0)
  const matcher = new Matcher(scope, all, await sharedByAccounts(scope))
  const updates: Update[] = []
  const matched = new Set<Candidate>()
  const taken = new Set<number>()
  const counts = { reopened: 0, removed: 0, passwords: 0, addresses: 0 }
  for (let start = 0; start < sound.length; start += BATCH_ROWS) {
    await pause()
    const batch = sound.slice(start, start + BATCH_ROWS)
    const nameKeys = sql.param(batch.map(({ username }) => fold(username)))
    const emailKeys = sql.param(batch.map(({ email }) => email && fold(email)))
    const ids = sql.param(batch.map(({ sourceId }) => sourceId))
    const near = nearTo(
      await findImported(
        scope,
        sql`${imports.usernameKey} = any(${nameKeys}::text[]) or ${imports.emailKey} = any(${emailKeys}::text[]) or ${imports.sourceId} = any(${ids}::text[])`,
      ),
    )
    const holders = await scope.db
      .select({ id: users.id, name: users.usernameKey, email: users.emailKey })
      .from(users)
      .where(sql`username_key = any(${nameKeys}::text[]) or email_key = any(${emailKeys}::text[])`)
    for (const row of batch) {
      const { imported, refusal } = matcher.match(row, near(row))
      if (refusal) row.problems.push(t(...refusal))
      if (!imported || taken.has(imported.account.id)) continue
      const { account, given } = imported
      matched.add(row)
      taken.add(account.id)
      const differences = differencesOf(scope, row, imported)
      const { identity, status, password } = differences
      const others = identity ? holders.filter(({ id }) => id !== account.id) : []
      if (others.some(({ email }) => email && email === fold(identity?.email ?? '')))
        row.problems.push(t('Another account has this email.'))
      else if (others.some(({ name }) => name === fold(identity?.username ?? '')))
        row.problems.push(t('An account with another email has this user name.'))
      if (row.problems.length > 0) continue
      if (hasOwnPassword(imported)) counts.passwords++
      if (hasOwnAddress(imported)) counts.addresses++
      if (status === 'active' && account.status === 'suspended') counts.reopened++
      if (password === 'removed') counts.removed++
      const isChange = Object.keys(differences).length > 0
      const learnsId = row.sourceId !== null && given.sourceId === null
      if (isChange || learnsId) updates.push({ userId: account.id, row, isChange })
    }
  }
  return { updates, matched, notes: notesOn(counts) }
}

async function sharedByAccounts({ db }: Scope): Promise<Set<string | number>> {
  const { passwordMark: mark, createdAt: time } = imports
  const isShared = sql`count(*) > 1`
  const marks = await db.select({ mark }).from(imports).groupBy(mark).having(isShared)
  const times = await db.select({ time }).from(imports).groupBy(time).having(isShared)
  return new Set([
    ...marks.flatMap((each) => each.mark ?? []),
    ...times.flatMap((each) => each.time?.getTime() ?? []),
  ])
}

/** Looks up the accounts that were imported with a row's id, name or address. */
function nearTo(found: Imported[]): (row: Candidate) => Imported[] {
  const index = new Map<string, Imported[]>()
  for (const each of found) {
    const { sourceId, usernameKey, emailKey } = each.given
    for (const key of [sourceId, usernameKey, emailKey])
      if (key) index.set(key, [...(index.get(key) ?? []), each])
  }
  return ({ sourceId, username, email }) =>
    [sourceId, fold(username), email && fold(email)].flatMap((key) => index.get(key ?? '') ?? [])
}

function notesOn({
  reopened,
  removed,
  ...kept
}: Record<'reopened' | 'removed' | 'passwords' | 'addresses', number>): Phrase[] {
  const notes: Phrase[] = []
  if (reopened > 0)
    notes.push(
      phrase('Suspended accounts that this file lets in again: {count}.', { count: reopened }),
    )
  if (removed > 0)
    notes.push(
      phrase('Accounts that lose their password, because this file has none for them: {count}.', {
        count: removed,
      }),
    )
  if (kept.passwords + kept.addresses > 0)
    notes.push(
      phrase(
        'Kept, because they have been changed here since the last import: {passwords} passwords and {addresses} addresses.',
        kept,
      ),
    )
  return notes
}
