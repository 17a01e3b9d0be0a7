import { ADMIN_GROUP } from '../../accounts/groups/administrators.ts'
import { addressSubject, typedSubject } from '../../accounts/throttles/counters.ts'
import type { ThrottleScope } from '../../accounts/throttles/scope.ts'
import type { Counter } from '../../accounts/throttles/store.ts'

export function registrationCounters(scope: Pick<ThrottleScope, 'caller' | 'config'>): Counter[] {
  const rate = scope.config.throttles.registrationsPerAddress
  return [{ subject: addressSubject(scope), kind: 'register', rate }]
}

/** None for a command or a script. An administrator may invite any number of different people. */
export function invitationCounters(
  scope: Pick<ThrottleScope, 'caller' | 'config' | 'keyring'>,
  email: string,
): Counter[] {
  const { user, address } = scope.caller
  if (user.isAnonymous && !address) return []
  const { mailsPerAccount, invitationsPerAccount } = scope.config.throttles
  const subject = `invitations of ${user.isAnonymous ? addressSubject(scope) : user.id}`
  const toOne = { subject, kind: `to ${typedSubject(scope, email)}`, rate: mailsPerAccount }
  const toAll = { subject, kind: 'to anybody', rate: invitationsPerAccount }
  return user.groups.includes(ADMIN_GROUP) ? [toOne] : [toOne, toAll]
}
