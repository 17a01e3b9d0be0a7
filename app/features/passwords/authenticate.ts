import { record } from '../../accounts/audit/record.ts'
import { guessCounters } from '../../accounts/throttles/counters.ts'
import { refuseImpersonator } from '../../accounts/users/caller.ts'
import type { User } from '../../accounts/users/user.ts'
import type { Translating } from '../../shared/languages/phrase.ts'
import { type Failure, fail } from '../../shared/outcome.ts'
import { accountOf, findInSources, linkOf } from '../../sources/links.ts'
import { checkInSource } from '../../sources/passwords.ts'
import { adopt } from '../../sources/reading.ts'
import type { PasswordScope } from './scope.ts'

export async function authenticate(
  scope: PasswordScope,
  nameOrEmail: string,
  password: string,
): Promise<User | undefined> {
  const user = await scope.users.byNameOrEmail(nameOrEmail)
  const found = await findInSources(scope, nameOrEmail)
  if (user || !found) {
    if (await tryPassword(scope, user ?? nameOrEmail, password, 'logon.fail')) return user
  }
  if (!found) return undefined
  const linked = await accountOf(scope, found)
  if (user && linked?.id === user.id) return undefined
  const check = (): Promise<{ matches: boolean }> =>
    checkInSource(scope, found.source, found.theirs, password)
  if (await tryGuess(scope, linked ?? nameOrEmail, check)) return adopt(scope, found)
  await record(scope, 'logon.fail', linked)
  return undefined
}

/**
 * Checks an account's password. `target` may be a typed name that has no account: both take the
 * same steps, so that neither the answer nor its timing tells them apart.
 */
export async function tryPassword(
  scope: PasswordScope,
  target: User | string,
  password: string,
  failureEvent = 'password.fail',
): Promise<boolean> {
  refuseImpersonator(scope)
  const user = typeof target === 'string' ? undefined : target
  const matches = await tryGuess(scope, target, () => checkPassword(scope, user, password))
  // A name that has no account is not written down: it may be a password in the wrong field.
  if (!matches) await record(scope, failureEvent, user)
  return matches
}

/** Not throttled. A hash that is weaker than today's is replaced. */
export async function checkPassword(
  scope: PasswordScope,
  user: User | undefined,
  password: string,
): Promise<{ matches: boolean }> {
  const link = await linkOf(scope, user ?? scope.users.anonymous)
  if (link)
    return checkInSource(scope, link.source, await link.source.findById(link.id, scope), password)
  const stored = await scope.passwords.of(user?.id ?? 0)
  const { matches, stronger } = await scope.hasher.check(password, stored)
  if (user && stored && stronger) await scope.passwords.upgrade(user.id, stored, stronger)
  return { matches }
}

/** One guess, under the throttles. */
export async function tryGuess(
  scope: Pick<PasswordScope, 'caller' | 'config' | 'keyring' | 'throttles'>,
  target: User | string,
  check: () => Promise<{ matches: boolean }>,
): Promise<boolean> {
  const { throttles } = scope
  const counters = guessCounters(scope, target)
  // Counted before hashing, so that guesses sent side by side cannot slip past the limit.
  await throttles.count(counters)
  const { matches } = await check().catch(async (error: unknown) => {
    await throttles.refund(counters)
    throw error
  })
  if (matches) {
    const [own, ...shared] = counters
    await throttles.clear(own)
    await throttles.refund(shared)
  } else {
    throttles.keepCounted(counters)
  }
  return matches
}

export function wrongPassword({ caller: { t } }: Translating, field: string): Failure {
  return fail(field, t('This password is wrong.'))
}
