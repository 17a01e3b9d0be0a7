import { domainToASCII } from 'node:url'
import { z } from 'zod'

export const LONGEST_ADDRESS = 254

/** One address as HTML defines it, widened to letters of any script, with a dot in its domain. */
export function isEmailAddress(text: string): boolean {
  if (text.length > LONGEST_ADDRESS) return false
  const [local, domain, ...more] = text.split('@')
  if (!local || !domain || more.length > 0) return false
  // domainToASCII reads a URL's host: it would drop a tab, and stop at a slash.
  if (!/^[\p{L}\p{M}\p{N}.-]+$/u.test(domain) || !domain.includes('.')) return false
  const asciiLocal = local.replace(/[\p{L}\p{M}\p{N}]/gu, 'a')
  return z.regexes.html5Email.test(`${asciiLocal}@${domainToASCII(domain)}`)
}
