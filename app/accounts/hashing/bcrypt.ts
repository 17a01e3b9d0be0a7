// Runs in worker threads only: bcryptjs holds its thread for the whole of a hash.

import { createHmac } from 'node:crypto'
import bcrypt from 'bcryptjs'
import { normalise } from '../../shared/fold.ts'
import { PLAIN_BCRYPT } from './formats.ts'
import type { PasswordHash } from './password-hash.ts'

export interface HashJob {
  password: string
  cost: number
}

export interface CheckJob extends HashJob {
  stored: PasswordHash | undefined
}

export interface CheckResult {
  matches: boolean
  /** A replacement for a matching hash that is weaker than today's. */
  stronger?: PasswordHash
}

const SALT_LENGTH = 29

export function hash({ password, cost }: HashJob): PasswordHash {
  const salt = bcrypt.genSaltSync(cost)
  const { scheme, key } = keyOf(password, salt)
  return { scheme, hash: bcrypt.hashSync(key, salt) }
}

/** A wrong password costs the same work whether the hash is current, weaker, broken or absent. */
export function check({ password, cost, stored }: CheckJob): CheckResult {
  if (!stored || !PLAIN_BCRYPT.test(stored.hash)) {
    hash({ password, cost })
    return { matches: false }
  }
  const { scheme, key } = keyOf(password, stored.hash.slice(0, SALT_LENGTH))
  const storedCost = bcrypt.getRounds(stored.hash)
  if (bcrypt.compareSync(key, stored.hash) && scheme === stored.scheme) {
    return { matches: true, stronger: storedCost < cost ? hash({ password, cost }) : undefined }
  }
  // Each step doubles the work, so these add up to exactly what the weaker hash saved.
  for (let step = storedCost; step < cost; step++) hash({ password, cost: step })
  return { matches: false }
}

/**
 * bcrypt reads 72 bytes, and gives NUL a meaning. Any password that it would not read whole is
 * first put through HMAC-SHA-256 keyed with the salt, as in passlib's bcrypt_sha256.
 */
function keyOf(password: string, salt: string): { scheme: string; key: string } {
  const normal = normalise(password)
  if (!bcrypt.truncates(normal) && !normal.includes('\0')) return { scheme: 'bcrypt', key: normal }
  const key = createHmac('sha256', salt.slice(-22)).update(normal).digest('base64')
  return { scheme: 'bcrypt-hmac-sha256', key }
}
