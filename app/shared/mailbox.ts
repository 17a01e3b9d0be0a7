import { domainToASCII } from 'node:url'

/**
 * The same for two spellings only if their mail goes to one person. Use it for whatever rests on a
 * confirmed address. `fold` will not do, since it makes straße.de and strasse.de one domain.
 */
export function mailboxOf(email: string | null): string {
  return (email ?? '')
    .normalize()
    .toLowerCase()
    .replace(/[^@]+$/, (domain) => domainToASCII(domain) || domain)
}

export function isSameMailbox(one: string | null, other: string | null): boolean {
  return mailboxOf(one) === mailboxOf(other)
}
