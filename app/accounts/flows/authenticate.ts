import { guessCounters } from '../counters.ts'
import type { CheckResult, PasswordHash } from '../hashing/bcrypt.ts'
import { type Failure, fail } from '../outcome.ts'
import { record } from '../record.ts'
import type { Scope } from '../scope.ts'
import type { User } from '../user.ts'

export async function authenticate(
  scope: Scope,
  nameOrEmail: string,
  password: string,
): Promise<User | undefined> {
  const user = await scope.users.byNameOrEmail(nameOrEmail)
  return (await tryPassword(scope, user ?? nameOrEmail, password, 'logon.fail')) ? user : undefined
}

/**
 * Checks an account's password. `target` may be a typed name that has no account: both take the
 * same steps, so that neither the answer nor its timing tells them apart.
 */
export async function tryPassword(
  scope: Scope,
  target: User | string,
  password: string,
  failureEvent = 'password.fail',
): Promise<boolean> {
  const user = typeof target === 'string' ? undefined : target
  const { matches, stronger, stored } = await tryHash(scope, target, password, () =>
    scope.passwords.of(user?.id ?? 0),
  )
  // A name that has no account is not written down: it may be a password in the wrong field.
  if (!matches) await record(scope, failureEvent, user)
  if (user && stored && stronger) await scope.passwords.upgrade(user.id, stored, stronger)
  return matches
}

/** One guess, under the throttles. */
export async function tryHash(
  scope: Scope,
  target: User | string,
  password: string,
  readHash: () => Promise<PasswordHash | undefined>,
): Promise<CheckResult & { stored?: PasswordHash }> {
  const { throttles, hasher } = scope
  const counters = guessCounters(scope, target)
  // Counted before hashing, so that guesses sent side by side cannot slip past the limit.
  await throttles.count(counters)
  const stored = await readHash()
  const result = await hasher.check(password, stored).catch(async (error: unknown) => {
    await throttles.refund(counters)
    throw error
  })
  if (result.matches) {
    const [own, ...shared] = counters
    await throttles.clear(own)
    await throttles.refund(shared)
  }
  return { ...result, stored }
}

export function wrongPassword({ caller: { t } }: Scope, field: string): Failure {
  return fail(field, t('This password is wrong.'))
}
