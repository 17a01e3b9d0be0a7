import { domainToUnicode } from 'node:url'

export const ANONYMOUS_NAME = 'anonymous'

/** Four times the longest name or email. Normalising takes quadratic time for some texts. */
const LONGEST_KEY = 1024
/** A longer password is not normalised, which could take quadratic time. */
const LONGEST_NORMALISED = 4096

/**
 * The key under which a name or an email is unique and found: the same whatever its letter case,
 * surrounding space, Unicode form or invisible characters. Keys are stored, so a change to this
 * function needs a migration.
 */
export function fold(text: string): string {
  const key = foldLetters(text)
  // Browsers send an email field's international domain as punycode, and a text field's as typed.
  const at = key.lastIndexOf('@') + 1
  const domain = key.slice(at)
  const isPunycode = at > 0 && /^[a-z\d.-]{1,253}$/.test(domain) && /xn--./.test(domain)
  return isPunycode ? key.slice(0, at) + foldLetters(domainToUnicode(domain) || domain) : key
}

function foldLetters(text: string): string {
  return (
    text
      .replace(/\p{Default_Ignorable_Code_Point}/gu, '')
      .slice(0, LONGEST_KEY)
      .toWellFormed()
      .normalize('NFKD')
      // Through upper case, so that ß meets ss and ς meets σ.
      .toLowerCase()
      .toUpperCase()
      .toLowerCase()
      .normalize('NFKC')
      .replace(/\s+/g, ' ')
      .trim()
  )
}

/** A name or an email as it is stored and shown. */
export function tidy(text: string): string {
  return normalise(text.trim())
}

/** For anything that a person has sent. A text that is too long for any use is left as it is. */
export function normalise(text: string, form: 'NFC' | 'NFKC' = 'NFC'): string {
  return text.length > LONGEST_NORMALISED ? text : text.normalize(form)
}
