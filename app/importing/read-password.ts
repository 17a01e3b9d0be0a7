import { hash } from 'node:crypto'
import { recognise } from '../accounts/hashing/formats.ts'
import { looksLikeHash } from '../accounts/hashing/lookalikes.ts'
import type { PasswordHash } from '../accounts/hashing/password-hash.ts'
import { CLEAR_TEXT } from './schemes.ts'

export interface ReadPassword {
  stored?: PasswordHash
  clear?: string
  /** Somebody shut this account on purpose. */
  isLocked?: boolean
  isUnknown?: boolean
  /** There is one, but the export does not give it away. */
  isWithheld?: boolean
}

/** The other cells that some schemes mix into their hashes. */
export interface Salts {
  id?: string
  realm?: string
  username: string
}

/** What an export writes in place of a password that it does not give away. */
const WITHHELD = /^([[<(](redacted|hidden|filtered|encrypted|null|none)[\]>)]|REDACTED|[•●]+)$/i

export function readPassword(
  cell: string,
  schemes: string[],
  { id, realm, username }: Salts,
): ReadPassword {
  const text = cell.trim()
  if (/^(NULL|\\N|)$/.test(text)) return {}
  if (/^(!+|\*+|-!- Disabled -!-)$/.test(text)) return { isLocked: true }
  if (schemes.includes(CLEAR_TEXT)) {
    if (WITHHELD.test(text)) return { isWithheld: true }
    // The hash would otherwise become a password that works.
    return looksLikeHash(text) ? { isUnknown: true } : { clear: cell }
  }
  const isLocked = text.startsWith('!') || realm?.startsWith('!')
  // LDAP and Spring put a label before a hash that says what it is anyway.
  const [, label, labelled = ''] = /^!*\{(crypt|bcrypt|argon2[^}]*)\}(.*)$/is.exec(text) ?? []
  if (label && /^[!*]/.test(labelled)) return { isLocked: true }
  const bare = label ? labelled : text.replace(/^!+/, '')
  const salted = realm
    ? `${username}:${realm.replace(/^!/, '')}:${bare}`
    : schemes.includes('user-simple-md5')
      ? `${id?.trim()}:${bare}`
      : bare
  const stored = recognise(
    salted,
    /^crypt$/i.test(label ?? '') ? [...schemes, 'des-crypt'] : schemes,
  )
  // Some programs stored the digest of an empty password, which must never open an account.
  const isOfNothing = [hash('md5', ''), hash('sha1', ''), hash('md5', id?.trim() ?? '')].includes(
    bare.toLowerCase(),
  )
  return isOfNothing && stored ? {} : { stored, isLocked, isUnknown: !stored && !isLocked }
}
