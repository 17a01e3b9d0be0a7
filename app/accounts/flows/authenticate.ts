import { guessCounters } from '../counters.ts'
import { type Failure, fail } from '../outcome.ts'
import type { Scope } from '../scope.ts'
import type { User } from '../user.ts'

export async function authenticate(
  scope: Scope,
  nameOrEmail: string,
  password: string,
): Promise<User | undefined> {
  const user = await scope.users.byNameOrEmail(nameOrEmail)
  return (await tryPassword(scope, user ?? nameOrEmail, password)) ? user : undefined
}

/**
 * Checks a password under the throttles. `target` is an account, or a typed name that has none:
 * both take the same steps, so that neither the answer nor its timing tells them apart.
 */
export async function tryPassword(
  scope: Scope,
  target: User | string,
  password: string,
): Promise<boolean> {
  const { throttles, passwords, hasher } = scope
  const userId = typeof target === 'string' ? 0 : target.id
  const counters = guessCounters(scope, target)
  // Counted before hashing, so that guesses sent side by side cannot slip past the limit.
  await throttles.count(counters)
  const stored = await passwords.of(userId)
  const { matches, stronger } = await hasher
    .check(password, stored)
    .catch(async (error: unknown) => {
      await throttles.refund(counters)
      throw error
    })
  if (!matches) return false

  const [own, ...shared] = counters
  await throttles.clear(own)
  await throttles.refund(shared)
  if (stored && stronger) await passwords.upgrade(userId, stored, stronger)
  return true
}

export function wrongPassword({ caller: { t } }: Scope, field: string): Failure {
  return fail(field, t('This is not your current password.'))
}
