import { setTimeout as sleep } from 'node:timers/promises'
import { checkNewPassword, type NewPassword } from '../checks/password.ts'
import { accountSubject, mailCounters, typedSubject } from '../counters.ts'
import { failureOf, type Outcome, TryLater } from '../outcome.ts'
import type { Scope } from '../scope.ts'
import type { User } from '../user.ts'
import { replacePassword } from './change-password.ts'
import { deadLink, mailLink, openLink, spendLink } from './mailed-links.ts'

/** Well above the time it takes to queue a mail, which would otherwise show who has an account. */
const ANSWER_AFTER_MS = 250

export async function requestReset(scope: Scope, nameOrEmail: string): Promise<void> {
  await scope.throttles.count(mailCounters(scope, typedSubject(scope, nameOrEmail), 'reset mail'))
  await Promise.all([sleep(ANSWER_AFTER_MS), mailResetLink(scope, nameOrEmail)])
}

async function mailResetLink(scope: Scope, nameOrEmail: string): Promise<void> {
  const { db, users, throttles, config } = scope
  const found = await users.byNameOrEmail(nameOrEmail)
  if (!found) return
  try {
    const rate = config.throttles.mailsPerAccount
    await throttles.count([{ subject: accountSubject(found), kind: 'reset mail', rate }])
  } catch (error) {
    // Saying so would reveal that this name and an email that was also tried belong together.
    if (error instanceof TryLater) return
    throw error
  }
  await db.transaction(async () => {
    const user = await users.lock(found.id)
    if (user?.email) await mailLink(scope, 'reset', user, user.email)
  })
}

export async function resetPassword(
  scope: Scope,
  token: string,
  form: NewPassword,
): Promise<Outcome<{ user: User }>> {
  const { users, links, throttles, hasher } = scope
  const link = await openLink(scope, 'resetpw', token)
  if (!link) return deadLink(scope)
  const failure = failureOf(await checkNewPassword(scope, form, link.user))
  if (failure) return failure

  const hash = await hasher.hash(form.password)
  const outcome = await spendLink(scope, link, async (user) => {
    // The link reached its owner, which is all that verifying an address proves.
    await users.update(user.id, { emailVerified: true })
    await links.cancel(user.id, ['verify'])
    return replacePassword(scope, user, hash)
  })
  if (outcome.ok) await throttles.clearAllOf(accountSubject(link.user))
  return outcome
}
