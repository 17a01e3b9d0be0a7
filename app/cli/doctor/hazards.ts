import { statSync } from 'node:fs'
import { join } from 'node:path'
import { grantAll } from '../../access/rules.ts'
import { isLoopback } from '../../shared/networks.ts'
import { smtpHazards } from '../../mail/smtp-hazards.ts'
import type { Setup } from '../../portal/options.ts'
import { type Finding, when } from '../../shared/finding.ts'

/** Settings that work, and that a public site should not have. */
export function findHazards({ root, config, environment }: Setup): Finding[] {
  const { siteUrl, databaseUrl, smtpUrl, trustedProxies } = environment
  const envMode = statSync(join(root, '.env'), { throwIfNoEntry: false })?.mode ?? 0
  const warn = (isSo: unknown, text: string, fix: string): Finding[] =>
    when(isSo, 'warning', text, fix)
  return [
    ...warn(
      !databaseUrl,
      'The embedded database can lose data in a power cut.',
      'Move to a server with "db backup", DATABASE_URL and "db restore".',
    ),
    ...warn(
      /[?&]ssl=true/.test(databaseUrl ?? '') && !/[?&]ssl(mode|rootcert)=/.test(databaseUrl ?? ''),
      "As in psql, ssl=true in DATABASE_URL does not check the server's certificate.",
      'Write sslmode=verify-full instead.',
    ),
    ...warn(!smtpUrl, 'No mail is sent, so nobody can reset a password.', 'Set SMTP_URL.'),
    ...smtpHazards(smtpUrl).flatMap(({ text, fix }) => warn(true, text, fix)),
    ...warn(
      isLoopback(siteUrl.hostname),
      `Mailed links lead to ${siteUrl.href}.`,
      'Set SITE_URL to the public address.',
    ),
    ...warn(
      !siteUrl.isHttps && !isLoopback(siteUrl.hostname),
      'Passwords and cookies travel unencrypted.',
      'Put a TLS proxy in front, and give SITE_URL https.',
    ),
    ...warn(
      siteUrl.isHttps && trustedProxies.isEmpty,
      "Every visitor has the proxy's address, and shares its throttles.",
      'Set TRUSTED_PROXIES.',
    ),
    ...warn(
      trustedProxies.has('192.0.2.1'),
      'Any client can choose its own address.',
      'List only your own proxies in TRUSTED_PROXIES.',
    ),
    ...warn(
      !config.adminEmail,
      `Mail comes from noreply@${siteUrl.hostname}.`,
      'Set adminEmail in the config.',
    ),
    ...warn(
      config.passwords.cost < 10,
      'Stolen hashes would be quick to crack.',
      'Raise passwords.cost to 12.',
    ),
    ...warn(
      config.passwords.minLength < 8,
      'Very short passwords are allowed.',
      'Raise passwords.minLength to 12.',
    ),
    ...warn(
      config.rules.includes(grantAll),
      'The rule grantAll allows whatever no rule denies.',
      'Replace it with rules that grant.',
    ),
    ...warn(
      process.platform !== 'win32' && envMode & 0o007,
      'Every user of this machine can read .env.',
      'Run: chmod 600 .env',
    ),
  ]
}
