// The old schemes that are quick to crack. Each says how a hash is made from its salt, so that the hash itself can be hidden.

import { createHash } from 'node:crypto'
import { createRequire } from 'node:module'
import { encrypt as shaCrypt } from 'unixcrypt'
import type { FastName } from './formats.ts'
import { asPhpbbHashed, asWordpressHashed } from './typed-as.ts'

export interface FastScheme {
  /** All of a hash that is no secret. */
  saltOf(hash: string): string
  /** The hashes that this password may have. */
  hashesOf(password: string, salt: string): string[]
  /** Whether the letter case of a hash means nothing. */
  isHex?: boolean
}

const PHPASS_DIGITS = './0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz'
const LDAP_DIGESTS: Record<string, [name: string, bytes: number]> = {
  MD5: ['md5', 16],
  SHA: ['sha1', 20],
  SHA256: ['sha256', 32],
  SHA384: ['sha384', 48],
  SHA512: ['sha512', 64],
}

export const digest = (name: string, ...parts: (string | Buffer)[]): Buffer =>
  parts.reduce((hash, part) => hash.update(part), createHash(name)).digest()
const md5 = (text: string): string => digest('md5', text).toString('hex')
const upToLast = (sign: string) => (hash: string) => hash.slice(0, hash.lastIndexOf(sign) + 1)

/** Those without a salt can be written too, to a table that keeps them. */
export const unsalted = {
  'md5-hex': md5,
  'sha1-hex': (password) => digest('sha1', password).toString('hex'),
  'mysql-password': (password) =>
    `*${digest('sha1', digest('sha1', password)).toString('hex').toUpperCase()}`,
  'mysql-old-password': mysqlOldPassword,
  'htpasswd-sha1': (password) => `{SHA}${digest('sha1', password).toString('base64')}`,
  'authen-users-sha1': unpadded('sha1'),
  'authen-users-sha256': unpadded('sha256'),
  'authen-users-sha384': unpadded('sha384'),
  'authen-users-sha512': unpadded('sha512'),
  // That program stripped what looked like tags from every field, passwords included.
  'cgi-portal-md5': (password) => md5(password.replace(/<.*>/, '')),
} satisfies Partial<Record<FastName, (password: string) => string>>

const withoutSalt = (name: keyof typeof unsalted, isHex = true): FastScheme => ({
  isHex,
  saltOf: () => '',
  hashesOf: (password) => [unsalted[name](password)],
})

export const fastSchemes: Record<FastName, FastScheme> = {
  'md5-hex': withoutSalt('md5-hex'),
  'sha1-hex': withoutSalt('sha1-hex'),
  'mysql-password': withoutSalt('mysql-password'),
  'mysql-old-password': withoutSalt('mysql-old-password'),
  'cgi-portal-md5': withoutSalt('cgi-portal-md5'),
  'htpasswd-sha1': withoutSalt('htpasswd-sha1', false),
  'authen-users-sha1': withoutSalt('authen-users-sha1', false),
  'authen-users-sha256': withoutSalt('authen-users-sha256', false),
  'authen-users-sha384': withoutSalt('authen-users-sha384', false),
  'authen-users-sha512': withoutSalt('authen-users-sha512', false),
  'user-simple-md5': {
    isHex: true,
    saltOf: upToLast(':'),
    hashesOf: (password, id) => [id + md5(password + id.slice(0, -1))],
  },
  'cgi-builder-auth-md5': {
    isHex: true,
    saltOf: upToLast(':'),
    // That program cut the password at its first colon. Apache's htdigest, in the same layout, does not.
    hashesOf: (password, salt) =>
      [password.split(':')[0], password].flatMap((each) => (each ? salt + md5(salt + each) : [])),
  },
  'joomla-md5': {
    isHex: true,
    saltOf: (hash) => hash.slice(33),
    hashesOf: (password, salt) => [`${md5(password + salt)}:${salt}`],
  },
  'des-crypt': crypt('apache-crypt', (hash) => hash.slice(0, 2)),
  'md5-crypt': crypt('apache-md5', upToLast('$')),
  'sha-crypt': {
    saltOf: (hash) => hash.slice(0, hash.lastIndexOf('$')),
    hashesOf: (password, salt) => [shaCrypt(password, salt)],
  },
  phpass: phpass((password) => [password]),
  'wordpress-phpass': phpass(asWordpressHashed),
  'phpbb-phpass': phpass(asPhpbbHashed),
  'ldap-digest': {
    saltOf(hash) {
      const [label, [, bytes], rest] = readLdap(hash)
      return label + rest.subarray(bytes).toString('base64')
    },
    hashesOf(password, setting) {
      const [label, [name], salt] = readLdap(setting)
      return [label + Buffer.concat([digest(name, password, salt), salt]).toString('base64')]
    },
  },
}

function unpadded(name: string): (password: string) => string {
  return (password) => digest(name, password).toString('base64').replace(/=+$/, '')
}

/** These libraries are CommonJS, and take one character for each byte. */
function crypt(library: string, saltOf: FastScheme['saltOf']): FastScheme {
  return {
    saltOf,
    hashesOf(password, salt) {
      const encrypt: (password: string, salt: string) => string = createRequire(import.meta.url)(
        library,
      )
      return [encrypt(Buffer.from(password).toString('latin1'), salt)]
    },
  }
}

/** `$P$` and `$H$` use MD5, and Drupal's `$S$` SHA-512. A `U` in front says that the password was an MD5 in hex before. */
function phpass(spellingsOf: (password: string) => string[]): FastScheme {
  const hashOf = (typed: string, setting: string): string => {
    const [, upgraded, letter, cost = '', salt = ''] = /^(U?)\$(.)\$(.)(.*)$/.exec(setting) ?? []
    const password = upgraded ? md5(typed) : typed
    const name = letter === 'S' ? 'sha512' : 'md5'
    let sum = digest(name, salt, password)
    for (let left = 2 ** PHPASS_DIGITS.indexOf(cost); left > 0; left--)
      sum = digest(name, sum, password)
    // Six bits at a time, the lowest first.
    const digits = Array.from({ length: letter === 'S' ? 43 : 22 }, (_, at) => {
      const pair = (sum[(at * 6) >> 3] ?? 0) | ((sum[((at * 6) >> 3) + 1] ?? 0) << 8)
      return PHPASS_DIGITS[(pair >> ((at * 6) % 8)) & 63]
    })
    return setting + digits.join('')
  }
  return {
    saltOf: (hash) => hash.slice(0, hash.startsWith('U') ? 13 : 12),
    hashesOf: (password, setting) => spellingsOf(password).map((each) => hashOf(each, setting)),
  }
}

function readLdap(text: string): [label: string, digest: [string, number], rest: Buffer] {
  const [, label = '', name = '', rest = ''] = /^(\{S?(MD5|SHA\d*)\})(.*)$/i.exec(text) ?? []
  return [label, LDAP_DIGESTS[name.toUpperCase()] ?? ['sha1', 20], Buffer.from(rest, 'base64')]
}

function mysqlOldPassword(password: string): string {
  let [a, b, sum] = [1345345333, 0x12345671, 7]
  for (const byte of Buffer.from(password.replace(/[ \t]/g, ''))) {
    a ^= Math.imul((a & 63) + sum, byte) + (a << 8)
    b = (b + ((b << 8) ^ a)) | 0
    sum += byte
  }
  return [a, b].map((half) => (half & 0x7fffffff).toString(16).padStart(8, '0')).join('')
}
