// A token is hidden under a random pad that travels with it, so that it never looks the same twice.
import { randomBytes, timingSafeEqual } from 'node:crypto'

const ALPHABET = Buffer.from('ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_')
const PLACES = Uint8Array.from({ length: 128 }, (_, code) => ALPHABET.indexOf(code))

// Drawn in bulk, as a call to the system for each page would be slow.
let randomText = ''

export function mask(token: string): string {
  if (randomText.length < token.length) randomText = randomBytes(3000).toString('base64url')
  const pad = randomText.slice(0, token.length)
  randomText = randomText.slice(token.length)
  return pad + xor(token, pad)
}

export function isMaskOf(masked: string, token: string): boolean {
  if (masked.length !== 2 * token.length || !/^[\w-]+$/.test(masked)) return false
  const unmasked = xor(masked.slice(token.length), masked)
  return timingSafeEqual(Buffer.from(unmasked), Buffer.from(token))
}

function xor(text: string, pad: string): string {
  const codes = Buffer.allocUnsafe(text.length)
  for (let at = 0; at < text.length; at++) {
    codes[at] =
      ALPHABET[(PLACES[text.charCodeAt(at)] ?? 0) ^ (PLACES[pad.charCodeAt(at)] ?? 0)] ?? 0
  }
  return codes.toString('latin1')
}
