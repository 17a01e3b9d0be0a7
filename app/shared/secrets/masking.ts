// A token is hidden under a random pad that travels with it, so that it never looks the same twice.
import { randomBytes, timingSafeEqual } from 'node:crypto'

// Drawn in bulk: a call to `randomBytes` for each page costs the profile page 10%.
let unused = Buffer.alloc(0)

export function mask(token: string): string {
  const secret = Buffer.from(token, 'base64url')
  if (unused.length < secret.length) unused = randomBytes(4096)
  const pad = unused.subarray(0, secret.length)
  unused = unused.subarray(secret.length)
  return pad.toString('base64url') + xor(secret, pad).toString('base64url')
}

export function isMaskOf(masked: string, token: string): boolean {
  if (masked.length !== 2 * token.length || !/^[\w-]+$/.test(masked)) return false
  const pad = Buffer.from(masked.slice(0, token.length), 'base64url')
  const hidden = Buffer.from(masked.slice(token.length), 'base64url')
  return timingSafeEqual(xor(hidden, pad), Buffer.from(token, 'base64url'))
}

function xor(bytes: Buffer, pad: Buffer): Buffer {
  return Buffer.from(bytes.map((byte, at) => byte ^ pad.readUInt8(at)))
}
