import { domainToASCII } from 'node:url'
import { isEmailAddress, LONGEST_ADDRESS } from '../../config/email-address.ts'
import { ANONYMOUS_NAME, fold } from '../fold.ts'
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
  if (
    Math.max([...username].length, [...key].length) > (isOwnEmail ? LONGEST_ADDRESS : LONGEST_NAME)
  ) {
    return [t('Use at most {count} characters.', { count: LONGEST_NAME }), ...problems]
  }
  if (key.includes('@') && !isOwnEmail) {
    return [t('A user name can hold @ only if it is your email address.'), ...problems]
  }
  // Whether that one is taken is a question about the email, which the site may be keeping secret.
  if (isOwnEmail) return problems
  const isTaken = key === ANONYMOUS_NAME || (await isHeldByAnother(scope, username, identity.id))
  return isTaken ? [t('This user name is taken.'), ...problems] : problems
}

export async function checkEmail(
  scope: Scope,
  email: string,
  { ownId, isVerifyFirst }: { ownId?: number; isVerifyFirst?: boolean } = {},
): Promise<string[]> {
  const { t } = scope.caller
  if (!isEmailAddress(email) || !isEmailAddress(fold(email))) {
    return [t('Enter an email address like name@example.org.')]
  }
  if (isVerifyFirst) {
    // Compared as DNS sees them: folding would take straße.example for strasse.example.
    const { emailDomains } = scope.config.registration
    const domain = domainToASCII(email.slice(email.indexOf('@') + 1))
    const isAllowed =
      emailDomains.length === 0 || emailDomains.some((each) => domainToASCII(each) === domain)
    return isAllowed
      ? []
      : [t('Use an address at {domains}.', { domains: emailDomains.join(', ') })]
  }
  const isTaken = await isHeldByAnother(scope, email, ownId)
  return isTaken ? [t('This email address already has an account.')] : []
}

async function isHeldByAnother({ users }: Scope, text: string, ownId?: number): Promise<boolean> {
  const holder = await users.byNameOrEmail(text)
  return holder !== undefined && holder.id !== ownId
}
