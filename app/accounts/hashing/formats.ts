import type { PasswordHash } from './password-hash.ts'

/** Portico's own schemes. A hash in any other is replaced at its owner's next logon. */
export const CURRENT_SCHEMES = ['bcrypt', 'bcrypt-hmac-sha256']

const BCRYPT = String.raw`\$2[aby]\$(0[4-9]|[12]\d|3[01])\$[./A-Za-z\d]{53}`
export const PLAIN_BCRYPT = new RegExp(`^${BCRYPT}$`)

const ARGON2 = /^\$argon2(id|i|d)\$v=19\$m=\d+,t=\d+,p=\d+\$[+/\w]{11,}\$[+/\w]{16,}$/
const PHPASS = /^\$[PH]\$[./A-Za-z\d]{31}$/

/** Hashes that say by their shape what they are. */
const EVIDENT: Record<string, RegExp> = {
  'bcrypt-72': PLAIN_BCRYPT,
  'md5-crypt': /^\$(apr)?1\$[^$]{0,8}\$[./\w]{22}$/,
  'sha-crypt':
    /^\$(5\$(rounds=\d+\$)?[^$]{0,16}\$[./\w]{43}|6\$(rounds=\d+\$)?[^$]{0,16}\$[./\w]{86})$/,
  'htpasswd-sha1': /^\{SHA\}[+/\w]{27}=$/,
  'crypt-pbkdf2':
    /^(\{X-PBKDF2\}HMACSHA(1|[23]\+\d{3}):[+/\w]{6}:[+/=\w]+:|\$PBKDF2\$HMACSHA(1|[23]\{\d{3}\}):\d+:[+/=\w]+\$)[+/=\w]{16,}$/,
  'django-pbkdf2': /^pbkdf2_sha(1|256)\$\d+\$[^$]+\$[+/=\w]{28,}$/,
  'django-scrypt': /^scrypt\$\d+\$[^$]+\$\d+\$\d+\$[+/=\w]{88}$/,
  'django-argon2': /^argon2\$argon2(id|i|d)\$v=19\$m=\d+,t=\d+,p=\d+\$[+/\w]+\$[+/\w]{16,}$/,
  'django-bcrypt-sha256': new RegExp(String.raw`^bcrypt_sha256\$${BCRYPT}$`),
  'mysql-password': /^\*[\dA-F]{40}$/i,
  'better-auth-scrypt': /^[\da-f]{32}:[\da-f]{128}$/,
  phpass: /^U?\$([PH]\$[./A-Za-z\d]{31}|S\$[./A-Za-z\d]{52})$/,
  'wordpress-bcrypt': new RegExp(String.raw`^(\$wp)?${BCRYPT}$`),
  argon2: ARGON2,
  /** Written so by the import, from the columns in which a program keeps these parts. */
  pbkdf2: /^\$pbkdf2-sha(1|256|512)\$i=\d+\$[+/=\w]+\$[+/=\w]{22,}$/,
  werkzeug: /^(pbkdf2:sha(1|224|256|384|512):\d+|scrypt:\d+:\d+:\d+)\$[^$]+\$([\da-f]{2}){20,}$/,
  /** As Supabase writes it. */
  'firebase-scrypt':
    /^\$fbscrypt\$v=1,n=\d+,r=\d+,p=\d+,ss=[+/=\w-]*,sk=[+/=\w-]{22,}\$[+/=\w-]+\$[+/=\w-]{22,}$/,
  'ldap-digest': /^\{S?(MD5|SHA(256|384|512)?)\}[+/\w]{22,}={0,2}$/i,
  'aspnet-identity': /^(A[A-P][+/\w]{63}[AQgw]==|AQAAAA[AEI][+/\w]{50,}={0,2})$/,
}

/** Hashes that look like others, or like clear text, so that somebody has to name them. */
const AMBIGUOUS: Record<string, RegExp> = {
  'des-crypt': /^[./A-Za-z\d]{13}$/,
  'md5-hex': /^[\da-f]{32}$/i,
  'sha1-hex': /^[\da-f]{40}$/i,
  'mysql-old-password': /^[\da-f]{16}$/i,
  'cgi-portal-md5': /^[\da-f]{32}$/i,
  /** Stored as `id:digest`. */
  'user-simple-md5': /^\d+:[\da-f]{32}$/i,
  /** Stored as `name:realm:digest`. */
  'cgi-builder-auth-md5': /^[^:]+:[^:]+:[\da-f]{32}$/i,
  'joomla-md5': /^[\da-f]{32}:[^:\s]{1,64}$/i,
  'wordpress-phpass': PHPASS,
  'phpbb-phpass': PHPASS,
  'phpbb-bcrypt': PLAIN_BCRYPT,
  'phpbb-argon2': ARGON2,
  'authen-users-sha1': /^[+/\w]{27}$/,
  'authen-users-sha256': /^[+/\w]{43}$/,
  'authen-users-sha384': /^[+/\w]{64}$/,
  'authen-users-sha512': /^[+/\w]{86}$/,
}

const SHAPES = new Map([
  ...Object.entries({ ...EVIDENT, ...AMBIGUOUS }),
  ...CURRENT_SCHEMES.map((name) => [name, PLAIN_BCRYPT] as const),
])

export const OLD_SCHEMES = Object.keys({ ...EVIDENT, ...AMBIGUOUS })

/** Those that `user harden` wraps in bcrypt. */
export const FAST_SCHEMES = [
  'md5-hex',
  'sha1-hex',
  'mysql-password',
  'mysql-old-password',
  'cgi-portal-md5',
  'htpasswd-sha1',
  'authen-users-sha1',
  'authen-users-sha256',
  'authen-users-sha384',
  'authen-users-sha512',
  'user-simple-md5',
  'cgi-builder-auth-md5',
  'joomla-md5',
  'des-crypt',
  'md5-crypt',
  'sha-crypt',
  'phpass',
  'wordpress-phpass',
  'phpbb-phpass',
  'ldap-digest',
] as const

export type FastName = (typeof FAST_SCHEMES)[number]

/** Stands before the name of a scheme that has been wrapped. */
export const HARDENED = 'hardened:'

export function isFast(scheme: string): scheme is FastName {
  return FAST_SCHEMES.some((name) => name === scheme)
}

/** The hash under the first of `expected` that it fits, or else under what it evidently is. */
export function recognise(
  hash: string,
  expected: readonly string[] = [],
): PasswordHash | undefined {
  // A site's own scheme has no shape here, and takes any hash: a peppered one looks like plain bcrypt.
  const scheme = [...expected, ...Object.keys(EVIDENT)].find(
    (name) => SHAPES.get(name)?.test(hash) ?? true,
  )
  return scheme ? { scheme, hash } : undefined
}
