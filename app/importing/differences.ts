// What a second import changes in an account that the first one made.

import { isDeepStrictEqual } from 'node:util'
import { eq, type SQL } from 'drizzle-orm'
import { users } from '../../db/schema.ts'
import type { FieldValue } from '../fields/fields.ts'
import { fold } from '../shared/fold.ts'
import type { Candidate } from './check-row.ts'
import type { ImportScope } from './scope.ts'
import { imports } from './tables.ts'

/** An account as it is, and what an import last gave it. */
export type Imported = { account: typeof users.$inferSelect; given: typeof imports.$inferSelect }

export interface Differences {
  identity?: { username: string; email: string | null; emailVerified: boolean }
  password?: true
  status?: Candidate['status']
  fields?: Record<string, FieldValue>
  groups?: { joined: string[]; left: string[] }
  createdAt?: Date
}

export function findImported({ db }: Pick<ImportScope, 'db'>, where: SQL): Promise<Imported[]> {
  return db
    .select({ account: users, given: imports })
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

export function hasOwnAddress({ account, given }: Imported): boolean {
  return account.emailKey !== given.emailKey || account.pendingEmail !== null
}

export function hasOwnPassword({ account, given }: Imported): boolean {
  return account.passwordVersion !== given.passwordVersion
}

function hasOwnSuspension({ account, given }: Imported): boolean {
  return account.status === 'suspended' && given.status !== 'suspended'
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
  const isSameAddress = fold(email ?? '') === fold(account.email ?? '')
  const isVouchedFor = row.emailVerified && fold(email ?? '') === fold(row.email ?? '')
  const hasOwnName = account.usernameKey !== given.usernameKey
  // A name can hold @ only as its account's own address.
  const isUsable = !row.username.includes('@') || fold(row.username) === fold(email ?? '')
  const name = hasOwnName || !isUsable ? account.username : row.username
  const identity = {
    username: name.includes('@') && email ? email : name,
    email,
    emailVerified: isVouchedFor || (isSameAddress && account.emailVerified),
  }
  const isNewIdentity =
    identity.username !== account.username ||
    email !== account.email ||
    identity.emailVerified !== account.emailVerified
  const isNewPassword =
    row.password.clear ||
    row.isFromClearText ||
    (row.password.stored && markOf(scope, row) !== given.passwordMark)
  const fields = Object.entries(row.fields).filter(
    ([key, value]) => !isDeepStrictEqual(value ?? null, account.fields[key] ?? null),
  )
  const isNewStatus = row.hasStatus && row.status !== given.status && !hasOwnSuspension(imported)
  const joined = row.groups.filter((group) => !given.groups.includes(group))
  const left = row.hasGroups ? given.groups.filter((group) => !row.groups.includes(group)) : []
  return {
    ...(isNewIdentity && { identity }),
    ...(isNewPassword && !hasOwnPassword(imported) && { password: true }),
    ...(isNewStatus && { status: row.status }),
    ...(fields.length > 0 && { fields: Object.fromEntries(fields) }),
    ...(joined.length + left.length > 0 && { groups: { joined, left } }),
    ...(row.createdAt && +row.createdAt !== +account.createdAt && { createdAt: row.createdAt }),
  }
}
