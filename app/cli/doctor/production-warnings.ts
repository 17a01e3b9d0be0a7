import { statSync } from 'node:fs'
import { join } from 'node:path'
import type { Setup } from '../../portal/options.ts'
import { configWarnings } from '../../portal/registry.ts'
import { type Finding, warnIf } from '../../shared/finding.ts'
import { isLoopback } from '../../shared/networks.ts'

/** What works on a laptop and is unwise in public: in the environment here, and in the config by each subject. */
export function productionWarnings(setup: Setup): Finding[] {
  const { root, environment } = setup
  const { siteUrl, databaseUrl, trustedProxies } = environment
  const envMode = statSync(join(root, '.env'), { throwIfNoEntry: false })?.mode ?? 0
  return [
    ...warnIf(
      !databaseUrl,
      'The embedded database can lose data in a power cut.',
      'Move to a server with "db backup", DATABASE_URL and "db restore".',
    ),
    ...warnIf(
      /[?&]ssl=true/.test(databaseUrl ?? '') && !/[?&]ssl(mode|rootcert)=/.test(databaseUrl ?? ''),
      "As in psql, ssl=true in DATABASE_URL does not check the server's certificate.",
      'Write sslmode=verify-full instead.',
    ),
    ...warnIf(
      isLoopback(siteUrl.hostname),
      `Mailed links lead to ${siteUrl.href}.`,
      'Set SITE_URL to the public address.',
    ),
    ...warnIf(
      !siteUrl.isHttps && !isLoopback(siteUrl.hostname),
      'Passwords and cookies travel unencrypted.',
      'Put a TLS proxy in front, and give SITE_URL https.',
    ),
    ...warnIf(
      siteUrl.isHttps && trustedProxies.isEmpty,
      "Every visitor has the proxy's address, and shares its throttles.",
      'Set TRUSTED_PROXIES.',
    ),
    ...warnIf(
      trustedProxies.has('192.0.2.1'),
      'Any client can choose its own address.',
      'List only your own proxies in TRUSTED_PROXIES.',
    ),
    ...warnIf(
      process.platform !== 'win32' && envMode & 0o007,
      'Every user of this machine can read .env.',
      'Run: chmod 600 .env',
    ),
    ...configWarnings(setup),
  ]
}
