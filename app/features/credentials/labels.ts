import { tidy } from '../../shared/fold.ts'
import type { Translating } from '../../shared/languages/phrase.ts'
import { fail, type Outcome } from '../../shared/outcome.ts'

const LONGEST = 64

/** The name that a member gives to a passkey or a token. It goes into a mail, so it is one line. */
export function checkLabel(
  { caller: { t } }: Translating,
  typed: string,
): Outcome<{ name: string }> {
  const name = tidy(typed.replace(/[\s\p{Cc}]+/gu, ' '))
  if (!name) return fail('name', t('This field is required.'))
  if ([...name].length <= LONGEST) return { ok: true, name }
  return fail('name', t('Use at most {count} characters.', { count: LONGEST }))
}
