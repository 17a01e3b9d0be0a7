import { OLD_SCHEMES } from '../accounts/hashing/formats.ts'
import { didYouMean } from '../shared/setup-error.ts'
import { ImportError } from './table.ts'

export const CLEAR_TEXT = 'none'

/** The values of `--hash` that CGI::Authen::Simple has as settings. */
export const HASH_NAMES: Record<string, string> = {
  md5: 'md5-hex',
  sha1: 'sha1-hex',
  password: 'mysql-password',
  old_password: 'mysql-old-password',
  none: CLEAR_TEXT,
}

export function schemesOf(
  ofSystem: string[] | undefined,
  hash: string | undefined,
  siteSchemes: string[],
): string[] {
  if (!hash) return ofSystem ?? []
  const known = [...Object.keys(HASH_NAMES), ...OLD_SCHEMES, ...siteSchemes]
  if (known.includes(hash)) return [HASH_NAMES[hash] ?? hash]
  throw new ImportError(
    `--hash is "${hash}".${didYouMean(hash, known)} Use one of ${known.join(', ')}.`,
  )
}
