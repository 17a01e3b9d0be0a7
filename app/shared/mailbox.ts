import { domainToASCII } from 'node:url'

/** Four times the longest address. Each step below takes quadratic time for some texts. */
const LONGEST = 1024

/**
 * The same for two spellings only if their mail goes to one person. Use it for whatever rests on a
 * confirmed address. `fold` will not do, since it makes straße.de and strasse.de one domain.
 */
export function mailboxOf(email: string | null): string {
  if (email && email.length > LONGEST) return email
  return (email ?? '')
    .normalize()
    .toLowerCase()
    .replace(/[^@]+$/, (domain) => domainToASCII(domain) || domain)
}

export function isSameMailbox(one: string | null, other: string | null): boolean {
  return mailboxOf(one) === mailboxOf(other)
}
