import { askVerifiers } from '../../fields/verifiers.ts'
import { isEmailAddress, LONGEST_ADDRESS } from '../../shared/email-address.ts'
import { ANONYMOUS_NAME, fold } from '../../shared/fold.ts'
import type { Translating } from '../../shared/languages/phrase.ts'
import type { UserScope } from './scope.ts'
import type { UsernameSettings } from './settings.ts'

const LONGEST_NAME = 64
// Control characters, line breaks, and the marks that reverse the text around a name.
export const UNPRINTABLE = /[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\u202a-\u202e\u2066-\u2069]/u

interface Identity {
  username: string
  email: string | null
  /** The account that may already hold them. */
  id?: number
}

export async function checkUsername(
  scope: UserScope & { config: UsernameSettings },
  identity: Identity,
): Promise<string[]> {
  const { username, email } = identity
  const key = fold(username)
  const ofForm = checkNameForm(scope, identity)
  if (!key || username.length > LONGEST_ADDRESS) return ofForm
  const problems = await askVerifiers(scope, scope.config.usernames.verifiers, username, undefined)
  // Whether one's own email is taken is a question about the email, which the site may be keeping secret.
  if (ofForm.length > 0 || key === fold(email ?? '')) return [...ofForm, ...problems]
  const isTaken = await isHeldByAnother(scope, username, identity.id)
  return isTaken ? [scope.caller.t('This user name is taken.'), ...problems] : problems
}

/** What no name may be, not even one that comes from another system. */
export function checkNameForm(
  { caller: { t } }: Translating,
  { username, email }: Identity,
): string[] {
  const key = fold(username)
  const isOwnEmail = key === fold(email ?? '')
  if (!key) return [t('Choose a user name.')]
  if (UNPRINTABLE.test(username)) return [t('A user name cannot hold control characters.')]
  const length = Math.max([...username].length, [...key].length)
  if (length > (isOwnEmail ? LONGEST_ADDRESS : LONGEST_NAME)) {
    return [t('Use at most {count} characters.', { count: LONGEST_NAME })]
  }
  if (key.includes('@') && !isOwnEmail) {
    return [t('A user name can hold @ only if it is your email address.')]
  }
  return key === ANONYMOUS_NAME ? [t('This user name is taken.')] : []
}

export function checkEmailForm({ caller: { t } }: Translating, email: string): string[] {
  const isUsable = isEmailAddress(email) && isEmailAddress(fold(email))
  return isUsable ? [] : [t('Enter an email address like name@example.org.')]
}

export async function checkEmail(
  scope: Pick<UserScope, 'caller' | 'users'>,
  email: string,
  ownId?: number,
): Promise<string[]> {
  const ofForm = checkEmailForm(scope, email)
  if (ofForm.length > 0) return ofForm
  const isTaken = await isHeldByAnother(scope, email, ownId)
  return isTaken ? [scope.caller.t('This email address already has an account.')] : []
}

async function isHeldByAnother(
  { users }: Pick<UserScope, 'users'>,
  text: string,
  ownId?: number,
): Promise<boolean> {
  const holder = await users.byNameOrEmail(text)
  return holder !== undefined && holder.id !== ownId
}
