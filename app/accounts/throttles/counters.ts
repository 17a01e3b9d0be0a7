import type { User } from '../users/user.ts'
import { clientNetwork } from '../../shared/networks.ts'
import { fold } from '../../shared/fold.ts'
import type { Scope } from '../../portal/services.ts'
import type { Counter } from './store.ts'
import { ADMIN_GROUP } from '../users/transact.ts'

export function accountSubject(user: User): string {
  return `user ${user.id}`
}

/** Hashed, because people type their password into the name field. */
export function typedSubject({ keyring }: Scope, typed: string): string {
  return `name ${keyring.sign('throttle', fold(typed))}`
}

/**
 * The counters for one guess at a password, the narrowest first. An unknown name is throttled
 * just as an account is. A browser that has logged on to the account before has counters of its
 * own, which no stranger can use up.
 */
export function guessCounters(scope: Scope, target: User | string): [Counter, ...Counter[]] {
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
export function strangerCounters(scope: Scope, kind = 'guess'): Counter[] {
  const rate = scope.config.throttles.guessesPerAddress
  return [{ subject: addressSubject(scope), kind, rate }]
}

/** For the first step of a logon, which a visitor can make the site store. */
export function startCounters(scope: Scope): Counter[] {
  return strangerCounters(scope, 'start')
}

export function registrationCounters(scope: Scope): Counter[] {
  const rate = scope.config.throttles.registrationsPerAddress
  return [{ subject: addressSubject(scope), kind: 'register', rate }]
}

export function mailCounters(scope: Scope, subject: string, kind: string): Counter[] {
  const { mailsPerAccount, mailsPerAddress } = scope.config.throttles
  return [
    { subject, kind, rate: mailsPerAccount },
    { subject: addressSubject(scope), kind: 'mail', rate: mailsPerAddress },
  ]
}

/** None for a command or a script. An administrator may invite any number of different people. */
export function invitationCounters(scope: Scope, email: string): Counter[] {
  const { user, address } = scope.caller
  if (user.isAnonymous && !address) return []
  const { mailsPerAccount, invitationsPerAccount } = scope.config.throttles
  const subject = `invitations of ${user.isAnonymous ? addressSubject(scope) : user.id}`
  const toOne = { subject, kind: `to ${typedSubject(scope, email)}`, rate: mailsPerAccount }
  const toAll = { subject, kind: 'to anybody', rate: invitationsPerAccount }
  return user.groups.includes(ADMIN_GROUP) ? [toOne] : [toOne, toAll]
}

function addressSubject({ caller }: Scope): string {
  return `address ${clientNetwork(caller.address)}`
}
