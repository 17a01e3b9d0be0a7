import { z } from 'zod'
import type { SettingsOf } from '../../shared/setting-parts.ts'
import type { SiteUrl } from '../../shared/site-url.ts'

export const passkeySettings = {
  /** Wherever browsers allow them: under https with a domain name, and on localhost. */
  passkeys: z.boolean().default(true),
}

export type PasskeySettings = SettingsOf<typeof passkeySettings>

/** Browsers tie a passkey to a domain name, and want a secure connection. */
export function passkeysAreOn(
  { passkeys }: PasskeySettings,
  { hostname, isHttps }: SiteUrl,
): boolean {
  const isAddress = /^[\d.]+$|^\[/.test(hostname)
  return passkeys && ((isHttps && !isAddress) || /(^|\.)localhost$/.test(hostname))
}
