import { askVerifiers } from '../../fields/verifiers.ts'
import { LONGEST_ADDRESS } from '../../shared/email-address.ts'
import { normalise } from '../../shared/fold.ts'
import type { Errors } from '../../shared/outcome.ts'
import { isCommon } from './common-passwords.ts'
import type { PasswordScope } from './scope.ts'

export interface NewPassword {
  password: string
  /** The password typed a second time. Not compared when left out. */
  confirmation?: string
}

interface Owner {
  username: string
  email: string | null
}

export async function checkNewPassword(
  scope: Pick<PasswordScope, 'caller' | 'config'>,
  { password, confirmation = password }: NewPassword,
  { username, email }: Owner,
): Promise<Errors> {
  const { t } = scope.caller
  const { minLength, maxLength, verifiers } = scope.config.passwords
  const normal = normalise(password)
  const length = [...normal].length
  const problems: string[] = []
  if (length > maxLength) {
    problems.push(t('Use at most {count} characters.', { count: maxLength }))
  } else {
    if (length < minLength)
      problems.push(t('Use at least {count} characters.', { count: minLength }))
    if ((normal && !normal.trim()) || (await isCommon(normal)))
      problems.push(t('This password is too common.'))
    if (isBuiltOn(normal, username) || isBuiltOn(normal, email ?? '')) {
      problems.push(t('Do not use your user name or email address in your password.'))
    }
    if (isBuiltOn(normal, scope.config.name)) {
      problems.push(t('Do not use the name of this site in your password.'))
    }
    if (scope.config.sources.some(({ writer }) => writer?.accepts?.(password) === false)) {
      problems.push(t('This password cannot be stored here. Try one without <, > or *.'))
    }
    // A name or an address that is too long is refused by its own check, and no site's pattern sees it.
    const about = {
      username: username.slice(0, LONGEST_ADDRESS),
      email: email?.slice(0, LONGEST_ADDRESS) ?? null,
    }
    problems.push(...(await askVerifiers(scope, verifiers, normal, about)))
  }
  const isConfirmed = normalise(confirmation) === normal
  return {
    password: problems,
    password_confirm: isConfirmed ? [] : [t('The two passwords are not the same.')],
  }
}

/**
 * Whether the name is a word of the password, or most of it. Letters that merely occur in a longer
 * phrase do not count: Mara may use "marathon runners eat pasta".
 */
function isBuiltOn(password: string, name: string): boolean {
  if (name.length > LONGEST_ADDRESS) return false
  const nameWords = wordsOf(name)
  const joined = nameWords.join('')
  const words = wordsOf(password)
  const letters = words.join('')
  if (joined.length < 3 || !letters.includes(joined)) return false
  const isWord =
    ` ${words.join(' ')} `.includes(` ${nameWords.join(' ')} `) || words.includes(joined)
  return isWord || letters.replaceAll(joined, '').replace(/\d/g, '').length < 6
}

function wordsOf(text: string): string[] {
  return (
    normalise(text, 'NFKC')
      .toLowerCase()
      .match(/[\p{L}\p{M}]+|\p{N}+/gu) ?? []
  )
}
