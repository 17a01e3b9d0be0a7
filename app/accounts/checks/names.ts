import { QueryError } from '../../../db/errors.ts'
import { isEmailAddress } from '../../config/email-address.ts'
import { ANONYMOUS_NAME, fold } from '../fold.ts'
import { type Failure, fail } from '../outcome.ts'
import type { Scope } from '../scope.ts'
import { askVerifiers } from './verifiers.ts'

const LONGEST_NAME = 64
// Control characters, line breaks, and the marks that reverse the text around a name.
const UNPRINTABLE = /[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\u202a-\u202e\u2066-\u2069]/u

interface Identity {
  username: string
  email: string | null
  /** The account that may already hold them. */
  id?: number
}

export async function checkUsername(scope: Scope, identity: Identity): Promise<string[]> {
  const { t } = scope.caller
  const { username, email } = identity
  const key = fold(username)
  if (!key) return [t('Choose a user name.')]
  const isOwnEmail = email !== null && key === fold(email)
  const problems = await askVerifiers(scope, scope.config.usernames.verifiers, username, undefined)
  if (UNPRINTABLE.test(username)) {
    return [t('A user name cannot hold control characters.'), ...problems]
  }
  if (!isOwnEmail && Math.max([...username].length, [...key].length) > LONGEST_NAME) {
    return [t('Use at most {count} characters.', { count: LONGEST_NAME }), ...problems]
  }
  if (key.includes('@') && !isOwnEmail) {
    return [t('A user name can hold @ only if it is your email address.'), ...problems]
  }
  const isTaken = key === ANONYMOUS_NAME || (await isHeldByAnother(scope, username, identity.id))
  return isTaken ? [t('This user name is taken.'), ...problems] : problems
}

export async function checkEmail(scope: Scope, email: string, ownId?: number): Promise<string[]> {
  const { t } = scope.caller
  if (!isEmailAddress(email) || !isEmailAddress(fold(email))) {
    return [t('Enter an email address like name@example.org.')]
  }
  const isTaken = await isHeldByAnother(scope, email, ownId)
  return isTaken ? [t('This email address already has an account.')] : []
}

/** The checks above give the message early; the database's constraints settle a race. */
export function failIfTaken({ caller: { t } }: Scope, error: unknown): Failure {
  const constraint = QueryError.behind(error)?.constraint
  if (constraint === 'users_username_unique') return fail('username', t('This user name is taken.'))
  if (constraint !== 'users_email_unique') throw error
  return fail('email', t('This email address already has an account.'))
}

async function isHeldByAnother({ users }: Scope, text: string, ownId?: number): Promise<boolean> {
  const holder = await users.byNameOrEmail(text)
  return holder !== undefined && holder.id !== ownId
}
