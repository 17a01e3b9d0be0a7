import { domainToUnicode } from 'node:url'

export const ANONYMOUS_NAME = 'anonymous'

/**
 * The key under which a name or an email is unique and found: the same whatever its letter case,
 * surrounding space, Unicode form or invisible characters. Keys are stored, so a change to this
 * function needs a migration.
 */
export function fold(text: string): string {
  const key = foldLetters(text)
  // Browsers send an email field's international domain as punycode, and a text field's as typed.
  return key.replace(/(?<=@)[a-z\d.-]*xn--[a-z\d.-]+$/, (domain) =>
    foldLetters(domainToUnicode(domain) || domain),
  )
}

function foldLetters(text: string): string {
  return (
    text
      .replace(/\p{Default_Ignorable_Code_Point}/gu, '')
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
  return text.trim().normalize('NFC')
}
