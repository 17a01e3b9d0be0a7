// What a second import changes in an account that the first one made.

import { isDeepStrictEqual } from 'node:util'
import { eq, type SQL, sql } from 'drizzle-orm'
import { users } from '../../db/schema.ts'
import type { FieldValue } from '../fields/fields.ts'
import { fold } from '../shared/fold.ts'
import { isSameMailbox } from '../shared/mailbox.ts'
import type { Candidate } from './check-row.ts'
import type { ImportScope } from './scope.ts'
import { imports } from './tables.ts'

/** An account as it is, and what an import last gave it. */
export interface Imported {
  account: typeof users.$inferSelect
  given: typeof imports.$inferSelect
  /** Decisions made here, which count even if they left the account as the import had it. */
  events: string[]
}

const ADMITTING = ['account.approve', 'account.unsuspend']
/** A reset proves the address, as its link goes there. */
const VERIFYING = ['email.verify', 'email.unverify', 'password.reset']
const READDRESSING = 'email.change'

export interface Differences {
  identity?: { username: string; email: string | null; emailVerified: boolean }
  password?: 'set' | 'removed'
  mustChangePassword?: boolean
  status?: Candidate['status']
  fields?: Record<string, FieldValue>
  groups?: { joined: string[]; left: string[] }
  createdAt?: Date
}

export function findImported({ db }: Pick<ImportScope, 'db'>, where: SQL): Promise<Imported[]> {
  const events = sql<string[]>`array(select distinct event from portico.audit
    where subject_id = ${users.id} and event = any(${sql.param([...ADMITTING, ...VERIFYING, READDRESSING])}::text[]))`
  return db
    .select({ account: users, given: imports, events })
    .from(imports)
    .innerJoin(users, eq(users.id, imports.userId))
    .where(where)
}

/** Tells whether the file's password has changed, and is of no use for cracking it without the secret. */
export function markOf(
  { keyring }: Pick<ImportScope, 'keyring'>,
  { password: { stored }, isFromClearText }: Candidate,
): string | null {
  return stored && !isFromClearText
    ? keyring.sign('import', `${stored.scheme} ${stored.hash}`)
    : null
}

export function hasOwnAddress({ account, given, events }: Imported): boolean {
  return (
    account.emailKey !== given.emailKey ||
    account.pendingEmail !== null ||
    events.includes(READDRESSING)
  )
}

export function hasOwnPassword({ account, given }: Imported): boolean {
  return account.passwordVersion !== given.passwordVersion
}

function isNewStatus(row: Candidate, { account, given, events }: Imported): boolean {
  if (!row.hasStatus || row.status === given.status || row.status === account.status) return false
  // A new ban counts even for somebody who was approved here.
  if (row.status === 'suspended') return true
  const wasAdmitted = account.status === 'active' && events.some((each) => ADMITTING.includes(each))
  return account.status === given.status && !wasAdmitted
}

function isVerified(row: Candidate, email: string | null, imported: Imported): boolean {
  const { account, given, events } = imported
  if (!isSameMailbox(email, account.email)) return row.emailVerified
  const isAboutIt = row.hasVerified && isSameMailbox(email, row.email)
  const isOwn =
    account.emailKey !== given.emailKey ||
    account.emailVerified !== given.emailVerified ||
    events.some((each) => VERIFYING.includes(each))
  return isAboutIt && !isOwn ? row.emailVerified : account.emailVerified
}

function passwordChange(
  scope: Pick<ImportScope, 'keyring'>,
  row: Candidate,
  imported: Imported,
): Differences['password'] {
  if (hasOwnPassword(imported)) return undefined
  if (row.lacksPassword) return imported.account.passwordChangedAt ? 'removed' : undefined
  const isNew =
    row.password.clear ||
    row.isFromClearText ||
    (row.password.stored && markOf(scope, row) !== imported.given.passwordMark)
  return isNew ? 'set' : undefined
}

/** A status or a group counts only where the file has changed, so that what was done here since is not undone. */
export function differencesOf(
  scope: Pick<ImportScope, 'keyring'>,
  row: Candidate,
  imported: Imported,
): Differences {
  const { account, given } = imported
  // A file without addresses, or without passwords, takes none away.
  const email = hasOwnAddress(imported) ? account.email : (row.email ?? account.email)
  const hasOwnName = account.usernameKey !== given.usernameKey
  // A name can hold @ only as its account's own address.
  const isUsable = !row.username.includes('@') || fold(row.username) === fold(email ?? '')
  const name = hasOwnName || !isUsable ? account.username : row.username
  const identity = {
    username: name.includes('@') && email ? email : name,
    email,
    emailVerified: isVerified(row, email, imported),
  }
  const isNewIdentity =
    identity.username !== account.username ||
    email !== account.email ||
    identity.emailVerified !== account.emailVerified
  const password = passwordChange(scope, row, imported)
  // Only another password meets the demand for one.
  const isNewDemand =
    row.mustChangePassword !== given.mustChangePassword &&
    account.mustChangePassword === given.mustChangePassword &&
    (row.mustChangePassword ? !hasOwnPassword(imported) : password !== undefined)
  const fields = Object.entries(row.fields).filter(
    ([key, value]) => !isDeepStrictEqual(value ?? null, account.fields[key] ?? null),
  )
  const joined = row.groups.filter((group) => !given.groups.includes(group))
  const left = row.hasGroups ? given.groups.filter((group) => !row.groups.includes(group)) : []
  return {
    ...(isNewIdentity && { identity }),
    ...(password && { password }),
    ...(isNewDemand && { mustChangePassword: row.mustChangePassword }),
    ...(isNewStatus(row, imported) && { status: row.status }),
    ...(fields.length > 0 && { fields: Object.fromEntries(fields) }),
    ...(joined.length + left.length > 0 && { groups: { joined, left } }),
    ...(row.createdAt && +row.createdAt !== +account.createdAt && { createdAt: row.createdAt }),
  }
}
