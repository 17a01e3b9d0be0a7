import { resolve } from 'node:path'
import { isLoopback, Networks } from '../shared/networks.ts'
import { SHORTEST_SECRET } from '../shared/secrets/stored-secret.ts'
import { SetupError } from '../shared/setup-error.ts'
import { SiteUrl } from '../shared/site-url.ts'
import { readEnvFile } from './env-file.ts'

export type Variables = Record<string, string | undefined>

/** The environment variables, checked. */
export interface Environment {
  port: number
  host: string
  siteUrl: SiteUrl
  /** False when `siteUrl` is only the default. */
  hasSiteUrl: boolean
  secret: string | undefined
  databaseUrl: string | undefined
  dataFolder: string
  smtpUrl: string | undefined
  trustedProxies: Networks
  proxyHeader: string | undefined
  /** Secrets that were in use before, and still open what they sealed. */
  oldSecrets: string[]
  logLevel: string
}

const LOG_LEVELS = ['trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent']

/** The site's `.env`, with `real` laid over it. */
export function withEnvFile(root: string, real: Variables): Variables {
  const defined = Object.entries(real).filter(([, value]) => value !== undefined)
  return { ...readEnvFile(root), ...Object.fromEntries(defined) }
}

export function checkEnvironment(root: string, variables: Variables): Environment {
  const read = (name: string): string | undefined => variables[name]?.trim() || undefined
  const port = checkPort(read('PORT') ?? '3000')
  const host = read('HOST') ?? '127.0.0.1'
  const databaseUrl = checkScheme('DATABASE_URL', read('DATABASE_URL'), ['postgres', 'postgresql'])
  return {
    port,
    host,
    siteUrl: checkSiteUrl(read('SITE_URL') ?? defaultSiteUrl(host, port)),
    hasSiteUrl: read('SITE_URL') !== undefined,
    secret: checkSecret(read('SITE_SECRET'), databaseUrl !== undefined),
    databaseUrl,
    dataFolder: resolve(root, read('DATA_DIR') ?? '.data'),
    smtpUrl: checkSmtpUrl(read('SMTP_URL')),
    trustedProxies: checkProxies(read('TRUSTED_PROXIES') ?? ''),
    proxyHeader: checkProxyHeader(read('PROXY_HEADER')),
    oldSecrets: secretsIn(read('OLD_SITE_SECRETS')),
    logLevel: checkLogLevel(read('LOG_LEVEL')?.toLowerCase() ?? 'info'),
  }
}

/** The whole text counts too, since one secret may itself hold a comma. */
function secretsIn(list: string | undefined): string[] {
  return list ? [list, ...list.split(',').map((each) => each.trim())] : []
}

function checkPort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65535) return Number(text)
  throw new SetupError(`PORT is "${text}". Set it to a number from 0 to 65535.`)
}

function defaultSiteUrl(host: string, port: number): string {
  if (isLoopback(host)) return `http://localhost:${port}`
  throw new SetupError(
    `HOST is ${host}, so others can reach this site, but SITE_URL is not set. Set it to the address they use, such as https://example.org.`,
  )
}

function checkSiteUrl(text: string): SiteUrl {
  const url = /^https?:\/\//i.test(text) && URL.canParse(text) ? new URL(text) : undefined
  const isPlain = url && !(url.search || url.hash || url.username || /;|\/\//.test(url.pathname))
  if (isPlain) return new SiteUrl(url)
  throw new SetupError(
    `SITE_URL is "${text}". Set it to a scheme, a host and perhaps a path, such as https://example.org/portal.`,
  )
}

function checkSecret(secret: string | undefined, isRequired: boolean): string | undefined {
  if (secret ? secret.length >= SHORTEST_SECRET : !isRequired) return secret
  const fault = secret ? `is under ${SHORTEST_SECRET} characters` : 'is required with DATABASE_URL'
  throw new SetupError(`SITE_SECRET ${fault}. Make one with: openssl rand -base64 32`)
}

// The value is never quoted: it may hold a password.
function checkScheme(name: string, url: string | undefined, schemes: string[]): string | undefined {
  if (url === undefined || schemes.some((scheme) => url.startsWith(`${scheme}://`))) return url
  throw new SetupError(`${name} must look like ${schemes[0]}://user:password@host:port.`)
}

function checkSmtpUrl(text: string | undefined): string | undefined {
  const url = checkScheme('SMTP_URL', text, ['smtp', 'smtps'])
  if (url === undefined || (/^\w+:\/\/[^/?#\s]+\/?(\?[^@#]*)?$/.test(url) && URL.canParse(url)))
    return url
  throw new SetupError(
    'SMTP_URL is not a valid URL. In its password, write # as %23, / as %2F and ? as %3F.',
  )
}

function checkProxies(list: string): Networks {
  const entries = list.split(/[\s,]+/).filter(Boolean)
  const wrong = entries.find((entry) => !Networks.isValid(entry))
  if (wrong === undefined) return new Networks(entries)
  throw new SetupError(
    `TRUSTED_PROXIES holds "${wrong}". List addresses or ranges, such as 127.0.0.1, 10.0.0.0/8.`,
  )
}

function checkLogLevel(level: string): string {
  if (LOG_LEVELS.includes(level)) return level
  throw new SetupError(`LOG_LEVEL is "${level}". Use one of ${LOG_LEVELS.join(', ')}.`)
}

function checkProxyHeader(name: string | undefined): string | undefined {
  if (name === undefined || /^[\w-]+$/.test(name)) return name?.toLowerCase()
  throw new SetupError(`PROXY_HEADER is "${name}". Set it to one header's name, such as X-Real-IP.`)
}
