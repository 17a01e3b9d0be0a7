import { OLD_SCHEMES } from '../accounts/hashing/formats.ts'
import { didYouMean } from '../shared/setup-error.ts'
import { columnKey, ImportError, type Table } from './table.ts'

interface Origin {
  /** Columns that only this program has together. */
  signs?: string[]
  /** The schemes that its hashes cannot be told from others by. */
  schemes: string[]
}

/** The programs that a file can come from. */
const ORIGINS: Record<string, Origin> = {
  portico: { signs: ['mustchangepassword', 'passwordchangedat', 'status'], schemes: [] },
  'cgi-portal': { signs: ['user', 'passw'], schemes: ['cgi-portal-md5'] },
  'user-simple': { signs: ['login', 'passwd', 'sessionexp'], schemes: ['user-simple-md5'] },
  'authen-users': {
    signs: ['groop', 'gukey'],
    schemes: OLD_SCHEMES.filter((name) => name.startsWith('authen-users')),
  },
  django: { signs: ['issuperuser', 'datejoined'], schemes: [] },
  devise: { signs: ['encryptedpassword'], schemes: [] },
  'better-auth': { signs: ['providerid', 'accountid'], schemes: [] },
  'cgi-authen-simple': { schemes: [] },
  'web-authenticate': { schemes: [] },
  'cgi-builder-auth': { schemes: ['des-crypt', 'cgi-builder-auth-md5'] },
  htpasswd: { schemes: ['des-crypt', 'cgi-builder-auth-md5'] },
}

export const CLEAR_TEXT = 'none'

/** The values of `--hash` that CGI::Authen::Simple has as settings. */
export const HASH_NAMES: Record<string, string> = {
  md5: 'md5-hex',
  sha1: 'sha1-hex',
  password: 'mysql-password',
  old_password: 'mysql-old-password',
  none: CLEAR_TEXT,
}

export function originOf(
  { format, columns }: Table,
  named: string | undefined,
): string | undefined {
  if (named && !Object.hasOwn(ORIGINS, named)) {
    throw new ImportError(
      `--from is "${named}".${didYouMean(named, Object.keys(ORIGINS))} Use one of ${Object.keys(ORIGINS).join(', ')}.`,
    )
  }
  const keys = columns.map(columnKey)
  const signed = Object.keys(ORIGINS).find((name) =>
    ORIGINS[name]?.signs?.every((sign) => keys.includes(sign)),
  )
  return named || (format === 'htpasswd' ? 'htpasswd' : signed)
}

export function schemesOf(
  origin: string | undefined,
  hash: string | undefined,
  siteSchemes: string[],
): string[] {
  if (!hash) return ORIGINS[origin ?? '']?.schemes ?? []
  const known = [...Object.keys(HASH_NAMES), ...OLD_SCHEMES, ...siteSchemes]
  if (known.includes(hash)) return [HASH_NAMES[hash] ?? hash]
  throw new ImportError(
    `--hash is "${hash}".${didYouMean(hash, known)} Use one of ${known.join(', ')}.`,
  )
}
