import { checkFields } from '../checks/fields.ts'
import { checkEmail, checkUsername, failIfTaken } from '../checks/names.ts'
import { checkNewPassword } from '../checks/password.ts'
import { tidy } from '../fold.ts'
import { failureOf, type Outcome } from '../outcome.ts'
import type { Scope } from '../scope.ts'
import type { User } from '../user.ts'

export interface NewAccount {
  username: string
  email?: string | null
  emailVerified?: boolean
  /** Without one, the account is locked until one is set. */
  password?: string
  confirmation?: string
  fields?: Record<string, unknown>
}

interface Manner {
  /** A person's own form must fill the required fields, and cannot set admin-only ones. */
  isOwnForm?: boolean
  /** More to do in the same transaction. */
  alongside?(user: User): Promise<void>
}

export async function createAccount(
  scope: Scope,
  account: NewAccount,
  { isOwnForm = false, alongside }: Manner = {},
): Promise<Outcome<{ user: User }>> {
  const { db, users, passwords, hasher } = scope
  const { password, confirmation, emailVerified = false } = account
  const username = tidy(account.username)
  const email = typeof account.email === 'string' ? tidy(account.email) : null
  const fields = await checkFields(scope, {
    given: account.fields ?? {},
    isOwnForm,
    isPartial: !isOwnForm,
  })
  const failure = failureOf({
    username: await checkUsername(scope, { username, email }),
    email: email === null ? [] : await checkEmail(scope, email),
    ...(password !== undefined &&
      (await checkNewPassword(scope, { password, confirmation }, { username, email }))),
    ...fields.errors,
  })
  if (failure) return failure

  const hash = password === undefined ? undefined : await hasher.hash(password)
  try {
    return await db.transaction(async () => {
      const user = await users.insert({ username, email, emailVerified, fields: fields.values })
      if (hash) await passwords.set(user.id, hash)
      await alongside?.(user)
      return { ok: true, user }
    })
  } catch (error) {
    return failIfTaken(scope, error)
  }
}
