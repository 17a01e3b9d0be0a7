import { eq, sql } from 'drizzle-orm'
import { record } from '../accounts/audit/record.ts'
import { changeAccountGuarded } from '../accounts/groups/administrators.ts'
import { setGroups } from '../accounts/groups/groups.ts'
import { refuseAny } from '../accounts/users/transact.ts'
import type { User } from '../accounts/users/user.ts'
import { fold } from '../shared/fold.ts'
import { isSameMailbox } from '../shared/mailbox.ts'
import type { Candidate } from './check-row.ts'
import {
  type Differences,
  differencesOf,
  findImported,
  hasOwnAddress,
  markOf,
} from './differences.ts'
import type { ImportScope } from './scope.ts'
import { imports } from './tables.ts'

export interface Update {
  userId: number
  row: Candidate
  /** False if there is only its id to remember. */
  isChange: boolean
}

/** Call it inside `transact`. The account is compared again once it is held, as its owner may just have changed it. */
export async function applyUpdate(scope: ImportScope, { userId, row }: Update): Promise<void> {
  const outcome = await changeAccountGuarded(scope, { id: userId }, async (user) => {
    const [imported] = await findImported(scope, eq(imports.userId, userId))
    if (!imported) return user
    const differences = differencesOf(scope, row, imported)
    const { identity, password, mustChangePassword, status, groups } = differences
    await write(scope, user, row, differences)
    const { account, given } = imported
    const isNewAddress = identity && !isSameMailbox(identity.email, account.email)
    const isNewProof = isNewAddress || identity?.emailVerified !== account.emailVerified
    await scope.db
      .update(imports)
      .set({
        ...((row.sourceId || !given.sourceId) && { system: row.system, sourceId: row.sourceId }),
        createdAt: row.createdAt ?? given.createdAt,
        mustChangePassword: mustChangePassword ?? given.mustChangePassword,
        ...(identity && isNewProof && { emailVerified: identity.emailVerified }),
        status: status ?? given.status,
        groups: groups ? row.groups : given.groups,
        ...(identity &&
          account.usernameKey === given.usernameKey && { usernameKey: fold(identity.username) }),
        ...(identity &&
          !hasOwnAddress(imported) && { emailKey: identity.email && fold(identity.email) }),
        ...(password && {
          passwordVersion: password === 'set' ? account.passwordVersion + 1 : 0,
          passwordMark: markOf(scope, row),
        }),
      })
      .where(eq(imports.userId, userId))
    const changed = Object.keys(differences)
    if (changed.length > 0) await record(scope, 'account.update', user, { by: 'import', changed })
    return user
  })
  if (!outcome.ok) refuseAny(outcome.errors)
}

async function write(
  scope: ImportScope,
  user: User,
  row: Candidate,
  differences: Differences,
): Promise<void> {
  const { identity, password, mustChangePassword, status, fields, groups, createdAt } = differences
  const { users, passwords, sessions, links, clock } = scope
  if (identity) await users.setIdentity(user.id, { ...identity, pendingEmail: user.pendingEmail })
  if (fields) await users.mergeFields(user.id, fields)
  if (createdAt) await users.update(user.id, { createdAt })
  if (mustChangePassword !== undefined) await users.update(user.id, { mustChangePassword })
  if (status) await users.update(user.id, { status, awaitsApproval: false })
  if (groups)
    await setGroups(scope, user, [
      ...user.groups.filter((name) => !groups.left.includes(name)),
      ...groups.joined,
    ])
  if (password && row.password.stored) {
    await passwords.set(user.id, row.password.stored)
    await users.update(user.id, {
      passwordVersion: sql`password_version + 1`,
      passwordChangedAt: row.passwordChangedAt ?? clock(),
    })
  }
  if (password === 'removed') {
    await passwords.remove(user.id)
    // These two are how an account is known to have no password.
    await users.update(user.id, { passwordVersion: 0, passwordChangedAt: null })
  }
  const shutsOut = password || (status && status !== 'active')
  if (shutsOut) await sessions.endAllOf(user.id)
  if (shutsOut || (identity && identity.email !== user.email)) await links.cancelAll(user.id)
}
