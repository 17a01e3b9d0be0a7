import { inFixedTime } from '../../accounts/links/mailed-links.ts'
import { accountSubject, mailCounters, typedSubject } from '../../accounts/throttles/counters.ts'
import type { User } from '../../accounts/users/user.ts'
import { Refusal, TryLater } from '../../shared/outcome.ts'
import { findInSources } from '../../sources/links.ts'
import { adopt } from '../../sources/reading.ts'
import type { ResetRequestScope } from './scope.ts'

/** For a mail that anybody may ask for. Neither the answer nor its timing says who has an account. */
export async function mailOnRequest(
  scope: ResetRequestScope,
  nameOrEmail: string,
  kind: string,
  send: (user: User) => Promise<unknown>,
): Promise<void> {
  await scope.throttles.count(mailCounters(scope, typedSubject(scope, nameOrEmail), kind))
  await inFixedTime(findQuietly(scope, nameOrEmail, kind).then((user) => user && send(user)))
}

async function findQuietly(
  scope: ResetRequestScope,
  nameOrEmail: string,
  kind: string,
): Promise<User | undefined> {
  const user =
    (await scope.users.byNameOrEmail(nameOrEmail)) ?? (await adoptQuietly(scope, nameOrEmail))
  if (!user) return undefined
  try {
    const rate = scope.config.throttles.mailsPerAccount
    await scope.throttles.count([{ subject: accountSubject(user), kind, rate }])
    return user
  } catch (error) {
    // Saying so would reveal that this name and an email that was also tried belong together.
    if (error instanceof TryLater) return undefined
    throw error
  }
}

/** For a source's user who has forgotten their password before their first logon here. */
async function adoptQuietly(
  scope: ResetRequestScope,
  nameOrEmail: string,
): Promise<User | undefined> {
  const found = await findInSources(scope, nameOrEmail)
  if (!found?.source.writer) return undefined
  return adopt(scope, found).catch((error: unknown) => {
    if (error instanceof Refusal) return undefined
    throw error
  })
}
