// RFC 6238 with the parameters that every authenticator app has: SHA-1, six digits, 30 seconds.

import { normalise } from '../../shared/fold.ts'

const SECRET_BYTES = 20
/** 120 bits, so that a fast hash is enough to store one. */
const RECOVERY_BYTES = 15
const RECOVERY_CODES = 10

/** In base 32, as apps take it. */
export function newSecret(): Promise<string> {
  return randomBase32(SECRET_BYTES)
}

export function newRecoveryCodes(): Promise<string[]> {
  const make = async (): Promise<string> =>
    (await randomBase32(RECOVERY_BYTES)).toLowerCase().replace(/(.{4})(?!$)/g, '$1-')
  return Promise.all(Array.from({ length: RECOVERY_CODES }, make))
}

/** A code without the spaces, dashes and letter case that people and apps add. */
export function bareCode(typed: string): string {
  return normalise(typed, 'NFKC').toLowerCase().replace(/[\s-]/g, '')
}

/** The time step that the code belongs to. With drift, the steps on either side count too. */
export async function stepOf(
  secret: string,
  code: string,
  now: Date,
  allowDrift: boolean,
): Promise<number | undefined> {
  const { TOTP } = await import('otpauth')
  const totp = new TOTP({ secret })
  const timestamp = now.getTime()
  const delta = totp.validate({ token: bareCode(code), timestamp, window: allowDrift ? 1 : 0 })
  return delta === null ? undefined : totp.counter({ timestamp }) + delta
}

/** What an app scans: the `otpauth:` address, and a picture of it as a `data:` URL. */
export async function drawSetup(
  secret: string,
  siteName: string,
  username: string,
): Promise<{ uri: string; qrCode: string }> {
  const [{ TOTP }, { renderSVG }] = await Promise.all([import('otpauth'), import('uqr')])
  // A colon parts the two in the address, and long ones would not fit in a QR code.
  const shorten = (name: string): string => [...name.replaceAll(':', ' ')].slice(0, 40).join('')
  const uri = new TOTP({ secret, issuer: shorten(siteName), label: shorten(username) }).toString()
  const picture = Buffer.from(renderSVG(uri, { border: 4 })).toString('base64')
  return { uri, qrCode: `data:image/svg+xml;base64,${picture}` }
}

async function randomBase32(bytes: number): Promise<string> {
  const { Secret } = await import('otpauth')
  return new Secret({ size: bytes }).base32
}
