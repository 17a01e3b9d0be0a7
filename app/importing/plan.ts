import { sql } from 'drizzle-orm'
import { users } from '../../db/schema.ts'
import { checkGroupNames } from '../accounts/groups/names.ts'
import { fold } from '../shared/fold.ts'
import { phrase } from '../shared/languages/phrase.ts'
import { type Candidate, checkRow } from './check-row.ts'
import type { ImportOptions, ImportReport } from './options.ts'
import { pacer } from './pace.ts'
import { planUpdates } from './plan-updates.ts'
import type { ImportScope } from './scope.ts'
import { ImportError } from './table.ts'
import { readInThread } from './thread.ts'
import type { Update } from './update.ts'

const BATCH_ROWS = 500

export interface Plan {
  accounts: Candidate[]
  updates: Update[]
  report: Omit<ImportReport, 'isApplied'>
}

/** Works out what an import would do. It writes nothing. */
export async function planImport(
  scope: Pick<ImportScope, 'caller' | 'clock' | 'config' | 'db' | 'keyring'>,
  file: Uint8Array | string,
  options: ImportOptions,
): Promise<Plan> {
  const { t } = scope.caller
  const pause = pacer()
  const { summary, total, drafts } = await readInThread(scope, file, options)
  for (const group of summary.groups) {
    const [problem] = checkGroupNames(scope, [group])
    if (problem)
      throw new ImportError(phrase('The group file has "{group}". {problem}', { group, problem }))
    await pause()
  }
  const all: Candidate[] = []
  for (const draft of drafts) {
    all.push(await checkRow(scope, draft))
    if (all.length % BATCH_ROWS === 0) await options.onProgress?.('Checked', all.length, total)
    await pause()
  }
  const {
    updates = [],
    matched = new Set<Candidate>(),
    notes = [],
  } = options.update ? await planUpdates(scope, all) : {}
  const present = await markHeld(
    scope,
    all.filter((each) => !matched.has(each)),
  )

  const accounts: Candidate[] = []
  const problems: ImportReport['problems'] = []
  const groups = new Set(options.onlyGroup ? [] : summary.groups.map(fold))
  for (const each of all) {
    const { line, username } = each
    if (each.problems.length > 0) problems.push({ line, username, cause: each.problems.join(' ') })
    else if (!present.has(each) && !matched.has(each)) {
      accounts.push(each)
      for (const group of each.groups) groups.add(group)
    }
    await pause()
  }
  for (const { row } of updates) for (const group of row.groups) groups.add(group)
  const updated = updates.filter(({ isChange }) => isChange).length
  const unchanged = [...matched].filter(({ problems }) => problems.length === 0).length - updated
  const count = (isSo: (each: Candidate) => unknown): number => accounts.filter(isSo).length
  const report = {
    ...summary,
    added: accounts.length,
    updated,
    present: present.size + unchanged,
    notActive: count(({ status }) => status !== 'active'),
    withoutPassword: count(({ password }) => !password.stored && !password.clear),
    clearText: count(({ password }) => password.clear),
    groups: [...groups].sort(),
    notes: [...summary.notes, ...notes].map((note) => t(...note)),
    problems,
  }
  return { accounts, updates, report }
}

/** Returns those that are there already, under the same name and email. They are left as they are. */
async function markHeld(
  { db, caller: { t } }: Pick<ImportScope, 'caller' | 'db'>,
  all: Candidate[],
): Promise<Set<Candidate>> {
  const present = new Set<Candidate>()
  const pause = pacer()
  const sound = all.filter(({ problems }) => problems.length === 0)
  for (let start = 0; start < sound.length; start += BATCH_ROWS) {
    await pause()
    const batch = sound
      .slice(start, start + BATCH_ROWS)
      .map((each) => ({ each, name: fold(each.username), email: each.email && fold(each.email) }))
    const held = await db
      .select({ name: users.usernameKey, email: users.emailKey })
      .from(users)
      .where(
        sql`username_key = any(${sql.param(batch.map(({ name }) => name))}::text[]) or email_key = any(${sql.param(batch.map(({ email }) => email))}::text[])`,
      )
    const emailOf = new Map(held.map(({ name, email }) => [name, email]))
    const emails = new Set(emailOf.values())
    for (const { each, name, email } of batch) {
      if (emailOf.get(name) === email) present.add(each)
      else if (emailOf.has(name))
        each.problems.push(t('An account with another email has this user name.'))
      else if (email && emails.has(email)) each.problems.push(t('Another account has this email.'))
    }
  }
  return present
}
