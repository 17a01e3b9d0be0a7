import { hash, randomBytes } from 'node:crypto'

/** 256 random bits, safe in a URL or a cookie. */
export function randomToken(): string {
  return randomBytes(32).toString('base64url')
}

export function isToken(text: string | undefined): text is string {
  return text !== undefined && /^[\w-]{43}$/.test(text)
}

/** What the database keeps of a token. A fast hash is enough, as a token cannot be guessed. */
export function digestOf(token: string): string {
  return hash('sha256', token, 'base64url')
}
