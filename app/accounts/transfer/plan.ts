import { sql } from 'drizzle-orm'
import { users } from '../../../db/schema.ts'
import { phrase } from '../../language/phrase.ts'
import { fold } from '../../text/fold.ts'
import { checkGroupNames } from '../checks/groups.ts'
import type { Scope } from '../scope.ts'
import { decode } from './formats/decode.ts'
import { readHtgroup } from './formats/htpasswd.ts'
import { readTable } from './formats/read-table.ts'
import { unguard } from './formulas.ts'
import type { ImportOptions, ImportReport } from './import.ts'
import { Mapping } from './mapping.ts'
import { HASH_NAMES, originOf, schemesOf } from './origins.ts'
import { type Candidate, readRow } from './read-row.ts'
import { ImportError } from './table.ts'

export const BATCH_ROWS = 2000

export interface Plan {
  accounts: Candidate[]
  report: Omit<ImportReport, 'isApplied'>
}

/** Works out what an import would do. It writes nothing. */
export async function planImport(
  scope: Scope,
  bytes: Uint8Array,
  options: ImportOptions,
): Promise<Plan> {
  const { map = {}, onProgress } = options
  const { t } = scope.caller
  const { text, note } = decode(Buffer.from(bytes), options.encoding)
  const table = readTable(text, options.format, Object.keys(map))
  const origin = originOf(table, options.from)
  const isOwn = origin === 'portico'
  if (isOwn && table.format === 'csv')
    for (const row of table.rows) row.cells = row.cells.map(unguard)
  const mapping = new Mapping(table, map, scope.config.fields)
  const schemes = schemesOf(origin, options.hash, Object.keys(scope.config.passwords.schemes))
  const notes = new Set(note ? [t(...note)] : [])
  if (!mapping.has('password'))
    notes.add(t('No column holds passwords, so each account is locked until it has one.'))

  let all: Candidate[] = []
  for (const row of table.rows) {
    all.push(await readRow({ scope, mapping, schemes, isOwn, notes }, row))
    if (all.length % BATCH_ROWS === 0) await onProgress?.('Checked', all.length, table.rows.length)
  }
  if (!options.hash) refuseUnknownHashes(all)
  const groupFile =
    options.groups && readHtgroup(decode(Buffer.from(options.groups), options.encoding).text)
  if (groupFile) addGroups(scope, all, groupFile, notes)
  if (origin === 'better-auth') all = oneRowEach(all)
  if (options.onlyGroup)
    all = all.filter(({ groups }) => groups.includes(fold(options.onlyGroup ?? '')))
  if (all.length === 0) {
    throw new ImportError(
      options.onlyGroup
        ? phrase('Nobody in the file is in the group "{name}".', { name: options.onlyGroup })
        : phrase('The file has no rows below its header.'),
    )
  }
  markRepeats(scope, all)
  const present = await markHeld(scope, all)

  const accounts = all.filter((each) => each.problems.length === 0 && !present.has(each))
  const groups = [
    ...accounts.flatMap((each) => each.groups),
    ...(options.onlyGroup ? [] : [...(groupFile?.keys() ?? [])].map(fold)),
  ]
  const count = (isSo: (each: Candidate) => unknown): number => accounts.filter(isSo).length
  const report = {
    from: origin,
    added: accounts.length,
    present: present.size,
    notActive: count(({ status }) => status !== 'active'),
    withoutPassword: count(({ password }) => !password.stored && !password.clear),
    clearText: count(({ password }) => password.clear),
    groups: [...new Set(groups)].sort(),
    fields: [...mapping.fields.keys()],
    leftOut: mapping.leftOut,
    notes: [...notes],
    problems: all.flatMap(({ line, username, problems }) =>
      problems.length > 0 ? [{ line, username, cause: problems.join(' ') }] : [],
    ),
  }
  return { accounts, report }
}

function refuseUnknownHashes(all: Candidate[]): void {
  if (
    all.some(({ password }) => password.stored) ||
    !all.some(({ password }) => password.isUnknown)
  )
    return
  throw new ImportError(
    phrase(
      'The passwords do not say how they were hashed. Add --hash {schemes} (none is clear text), or --from with the program that wrote them.',
      { schemes: Object.keys(HASH_NAMES).join('|') },
    ),
  )
}

function addGroups(
  scope: Scope,
  all: Candidate[],
  groups: Map<string, string[]>,
  notes: Set<string>,
): void {
  const byName = new Map(all.map((each) => [fold(each.username), each]))
  for (const [group, members] of groups) {
    const [problem] = checkGroupNames(scope, [group])
    if (problem)
      throw new ImportError(phrase('The group file has "{group}". {problem}', { group, problem }))
    for (const name of members) {
      const member = byName.get(fold(name))
      if (member) member.groups.push(fold(group))
      else
        notes.add(
          scope.caller.t('The group file names {name}, who is not among the users.', { name }),
        )
    }
  }
}

/** Its export has a row for each way that a user logs on. The one with the password counts. */
function oneRowEach(all: Candidate[]): Candidate[] {
  const withPassword = new Set(
    all.filter(({ password }) => password.stored).map(({ username }) => username),
  )
  return all.filter(
    ({ username, password }) =>
      password.stored ||
      password.isUnknown ||
      (!withPassword.has(username) && withPassword.add(username)),
  )
}

/** Both rows are marked: which of the two is right is not for a program to guess. */
function markRepeats({ caller: { t } }: Scope, all: Candidate[]): void {
  for (const kind of ['username', 'email'] as const) {
    const first = new Map<string, Candidate>()
    for (const each of all) {
      const key = fold(each[kind] ?? '')
      const other = first.get(key)
      if (key && !other) first.set(key, each)
      if (!other || (kind === 'email' && fold(other.username) === fold(each.username))) continue
      const isElsewhere = String(other.groups) !== String(each.groups)
      const clashWith = ({ line }: Candidate): string[] => [
        kind === 'email'
          ? t('The same email is on line {line}.', { line })
          : t('The same user name is on line {line}.', { line }),
        ...(isElsewhere ? [t('It is in another group: pick one with --only-group.')] : []),
      ]
      each.problems.push(...clashWith(other))
      if (other.problems.length === 0) other.problems.push(...clashWith(each))
    }
  }
}

/** Returns those that are there already, under the same name and email. They are left as they are. */
async function markHeld({ db, caller: { t } }: Scope, all: Candidate[]): Promise<Set<Candidate>> {
  const present = new Set<Candidate>()
  const sound = all.filter(({ problems }) => problems.length === 0)
  for (let start = 0; start < sound.length; start += BATCH_ROWS) {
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
