import { fold } from '../../shared/fold.ts'
import { clientNetwork } from '../../shared/networks.ts'
import type { Uses } from '../../shared/services.ts'
import type { User } from '../users/user.ts'
import type { ThrottleScope } from './scope.ts'
import type { Counter } from './store.ts'

export function accountSubject(user: User): string {
  return `user ${user.id}`
}

/** Hashed, because people type their password into the name field. */
export function typedSubject({ keyring }: Uses<'keyring'>, typed: string): string {
  return `name ${keyring.sign('throttle', fold(typed))}`
}

/**
 * The counters for one guess at a password, the narrowest first. An unknown name is throttled
 * just as an account is. A browser that has logged on to the account before has counters of its
 * own, which no stranger can use up.
 */
export function guessCounters(
  scope: Pick<ThrottleScope, 'caller' | 'config' | 'keyring'>,
  target: User | string,
): [Counter, ...Counter[]] {
  const { guesses, guessesPerAccount } = scope.config.throttles
  const { browser } = scope.caller
  const isAccount = typeof target !== 'string'
  const subject = isAccount ? accountSubject(target) : typedSubject(scope, target)
  if (isAccount && browser?.userIds.includes(target.id)) {
    return [
      { subject, kind: `guess from browser ${browser.id}`, rate: guesses },
      { subject, kind: 'guess from known browsers', rate: guessesPerAccount },
    ]
  }
  return [
    { subject, kind: `guess from ${addressSubject(scope)}`, rate: guesses },
    ...strangerCounters(scope),
    { subject, kind: 'guess', rate: guessesPerAccount },
  ]
}

/** For a guess that names no account, such as a token or a passkey. */
export function strangerCounters(
  scope: Pick<ThrottleScope, 'caller' | 'config'>,
  kind = 'guess',
): Counter[] {
  const rate = scope.config.throttles.guessesPerAddress
  return [{ subject: addressSubject(scope), kind, rate }]
}

/** For the first step of a logon, which a visitor can make the site store. */
export function startCounters(scope: Pick<ThrottleScope, 'caller' | 'config'>): Counter[] {
  return strangerCounters(scope, 'start')
}

export function mailCounters(
  scope: Pick<ThrottleScope, 'caller' | 'config'>,
  subject: string,
  kind: string,
): Counter[] {
  const { mailsPerAccount, mailsPerAddress } = scope.config.throttles
  return [
    { subject, kind, rate: mailsPerAccount },
    { subject: addressSubject(scope), kind: 'mail', rate: mailsPerAddress },
  ]
}

export function addressSubject({ caller }: Pick<ThrottleScope, 'caller'>): string {
  return `address ${clientNetwork(caller.address)}`
}
