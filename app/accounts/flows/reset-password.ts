import { findInSources, linkOf } from '../../sources/links.ts'
import { adopt, recheck } from '../../sources/reading.ts'
import { hashFor } from '../../sources/writing.ts'
import { checkNewPassword, type NewPassword } from '../checks/password.ts'
import { accountSubject, mailCounters, typedSubject } from '../counters.ts'
import { failureOf, type Outcome, Refusal, TryLater } from '../outcome.ts'
import { actingAs, record } from '../record.ts'
import type { Scope } from '../scope.ts'
import { changeAccount, refuse } from '../transact.ts'
import type { User } from '../user.ts'
import { shutOutOthers, storePassword } from './change-password.ts'
import { deadLink, inFixedTime, mailLink, takeLink } from './mailed-links.ts'

export async function requestReset(scope: Scope, nameOrEmail: string): Promise<void> {
  await scope.throttles.count(mailCounters(scope, typedSubject(scope, nameOrEmail), 'reset mail'))
  await inFixedTime(sendResetQuietly(scope, nameOrEmail))
}

export async function sendReset(scope: Scope, account: User): Promise<Outcome<{ user: User }>> {
  const { t } = scope.caller
  const inSource = await recheck(scope, account)
  if (!inSource.ok) return inSource
  return changeAccount(scope, account, async (user) => {
    const link = await linkOf(scope, user)
    if (link && !link.source.writer)
      refuse('form', t('This is managed elsewhere, and cannot be changed here.'))
    if (!user.email) refuse('form', t('This account has no email address.'))
    if (user.status === 'suspended') refuse('form', t('This account is suspended.'))
    await mailLink(scope, 'reset', user.email, { user })
    await record(scope, 'password.request', user)
    return user
  })
}

export async function resetPassword(
  scope: Scope,
  token: string,
  form: NewPassword,
): Promise<Outcome<{ user: User }>> {
  const { users, links, throttles } = scope
  const link = await links.find(token, ['reset'])
  const owner = link && (await users.byId(link.userId ?? 0))
  // A new email in the account's source ends the link.
  if (!owner || !(await recheck(scope, owner)).ok) return deadLink(scope)
  const failure = failureOf(await checkNewPassword(scope, form, owner))
  if (failure) return failure

  const hash = await hashFor(scope, owner, form.password)
  const outcome = await changeAccount(scope, owner, async (user) => {
    await takeLink(scope, link)
    // The link reached its owner, which is all that verifying an address proves.
    await users.update(user.id, { emailVerified: true })
    await links.cancel(user.id, ['verify'])
    await shutOutOthers(scope, user)
    return storePassword(actingAs(scope, user), user, hash, 'password.reset')
  })
  if (outcome.ok) await throttles.clearAllOf(accountSubject(owner))
  return outcome
}

async function sendResetQuietly(scope: Scope, nameOrEmail: string): Promise<void> {
  const user =
    (await scope.users.byNameOrEmail(nameOrEmail)) ?? (await adoptQuietly(scope, nameOrEmail))
  if (!user) return
  try {
    const rate = scope.config.throttles.mailsPerAccount
    await scope.throttles.count([{ subject: accountSubject(user), kind: 'reset mail', rate }])
  } catch (error) {
    // Saying so would reveal that this name and an email that was also tried belong together.
    if (error instanceof TryLater) return
    throw error
  }
  await sendReset(scope, user)
}

/** For a source's user who has forgotten their password before their first logon here. */
async function adoptQuietly(scope: Scope, nameOrEmail: string): Promise<User | undefined> {
  const found = await findInSources(scope, nameOrEmail)
  if (!found?.source.writer) return undefined
  return adopt(scope, found).catch((error: unknown) => {
    if (error instanceof Refusal) return undefined
    throw error
  })
}
