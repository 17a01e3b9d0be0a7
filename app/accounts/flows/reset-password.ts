import { checkNewPassword, type NewPassword } from '../checks/password.ts'
import { accountSubject, mailCounters, typedSubject } from '../counters.ts'
import { failureOf, type Outcome, TryLater } from '../outcome.ts'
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

export function sendReset(scope: Scope, account: User): Promise<Outcome<{ user: User }>> {
  const { t } = scope.caller
  return changeAccount(scope, account, async (user) => {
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
  const { users, links, throttles, hasher } = scope
  const link = await links.find(token, ['reset'])
  const owner = link && (await users.byId(link.userId ?? 0))
  if (!owner) return deadLink(scope)
  const failure = failureOf(await checkNewPassword(scope, form, owner))
  if (failure) return failure

  const hash = await hasher.hash(form.password)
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
  const user = await scope.users.byNameOrEmail(nameOrEmail)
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
