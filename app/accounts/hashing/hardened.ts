// A fast hash, wrapped in bcrypt: its salt, and then the bcrypt of the whole old hash.

import bcrypt from 'bcryptjs'
import { digest, type FastScheme, fastSchemes } from './fast-schemes.ts'
import { HARDENED, isFast } from './formats.ts'
import type { PasswordHash } from './password-hash.ts'

const BCRYPT_LENGTH = 60

export function harden({ scheme, hash }: PasswordHash, cost: number): PasswordHash {
  if (!isFast(scheme)) throw new TypeError(`The scheme ${scheme} cannot be hardened.`)
  const fast = fastSchemes[scheme]
  return {
    scheme: HARDENED + scheme,
    hash: fast.saltOf(hash) + bcrypt.hashSync(keyOf(fast, hash), cost),
  }
}

export function matchesHardened(password: string, { scheme, hash }: PasswordHash): boolean {
  const name = scheme.slice(HARDENED.length)
  if (!isFast(name)) return false
  const fast = fastSchemes[name]
  return fast
    .hashesOf(password, hash.slice(0, -BCRYPT_LENGTH))
    .some((each) => bcrypt.compareSync(keyOf(fast, each), hash.slice(-BCRYPT_LENGTH)))
}

/** bcrypt reads 72 bytes, and an old hash may be longer. */
export function keyOf({ isHex }: FastScheme, hash: string): string {
  return digest('sha256', isHex ? hash.toLowerCase() : hash).toString('hex')
}
