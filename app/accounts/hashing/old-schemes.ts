// Reads the hashes of other programs. It is loaded in a worker thread, when the first one is met.

import { createHash, pbkdf2Sync, randomBytes, scryptSync, timingSafeEqual } from 'node:crypto'
import { createRequire } from 'node:module'
import bcrypt from 'bcryptjs'

/** A site's own scheme is a module that exports these. */
export interface Scheme {
  matches(password: string, hash: string): boolean | Promise<boolean>
  /** Only needed for writing to a table of users. */
  hash?(password: string, cost: number): string | Promise<string>
}

const SCRYPT_MEMORY = 512 * 1024 * 1024

const digest = (name: string, data: string | Buffer): Buffer =>
  createHash(name).update(data).digest()
const md5 = (text: string): string => digest('md5', text).toString('hex')
const same = (one: string, other: string): boolean =>
  timingSafeEqual(digest('sha256', one), digest('sha256', other))

/** These libraries are CommonJS, and take one character for each byte. */
function crypt(library: string): Scheme {
  return {
    matches(password, hash) {
      const encrypt: (password: string, salt: string) => string = createRequire(import.meta.url)(
        library,
      )
      return same(encrypt(Buffer.from(password).toString('latin1'), hash), hash)
    },
  }
}

function unsalted(hash: (password: string) => string, isHex = true): Scheme {
  const folded = (text: string): string => (isHex ? text.toLowerCase() : text)
  return { hash, matches: (password, stored) => same(folded(hash(password)), folded(stored)) }
}

function unpadded(name: string): Scheme {
  return unsalted((password) => digest(name, password).toString('base64').replace(/=+$/, ''), false)
}

/** Derives a key as long as the stored one. */
function isKey(
  stored = '',
  derive: (length: number) => Buffer,
  encoding: BufferEncoding = 'base64',
): boolean {
  const key = Buffer.from(stored, encoding)
  return key.length > 0 && timingSafeEqual(derive(key.length), key)
}

export const oldSchemes: Record<string, Scheme> = {
  plain: unsalted((password) => password, false),
  'md5-hex': unsalted(md5),
  'sha1-hex': unsalted((password) => digest('sha1', password).toString('hex')),
  'mysql-password': unsalted(
    (password) => `*${digest('sha1', digest('sha1', password)).toString('hex').toUpperCase()}`,
  ),
  'mysql-old-password': unsalted(mysqlOldPassword),
  'htpasswd-sha1': unsalted(
    (password) => `{SHA}${digest('sha1', password).toString('base64')}`,
    false,
  ),
  'authen-users-sha1': unpadded('sha1'),
  'authen-users-sha256': unpadded('sha256'),
  'authen-users-sha384': unpadded('sha384'),
  'authen-users-sha512': unpadded('sha512'),
  // That program stripped what looked like tags from every field, passwords included.
  'cgi-portal-md5': unsalted((password) => md5(password.replace(/<.*>/, ''))),
  'user-simple-md5': {
    matches(password, stored) {
      const [id, hash = ''] = stored.split(':')
      return same(md5(password + id), hash.toLowerCase())
    },
  },
  'cgi-builder-auth-md5': {
    matches(password, stored) {
      const [name, realm, hash = ''] = stored.split(':')
      // That program cut the password at its first colon. Apache's htdigest, in the same layout, does not.
      return [password.split(':')[0], password].some(
        (each) => each && same(md5(`${name}:${realm}:${each}`), hash.toLowerCase()),
      )
    },
  },
  'bcrypt-72': {
    matches: (password, hash) => bcrypt.compareSync(password, hash),
    hash: (password, cost) => bcrypt.hashSync(password, cost),
  },
  'django-bcrypt-sha256': {
    matches: (password, hash) =>
      bcrypt.compareSync(
        digest('sha256', password).toString('hex'),
        hash.slice('bcrypt_sha256$'.length),
      ),
  },
  'django-pbkdf2': {
    matches(password, hash) {
      const [name = '', count, salt = '', key] = hash.split('$')
      return isKey(key, (length) =>
        pbkdf2Sync(password, salt, Number(count), length, name.slice('pbkdf2_'.length)),
      )
    },
    hash(password) {
      const [count, salt] = [1_000_000, randomBytes(16).toString('hex')]
      return `pbkdf2_sha256$${count}$${salt}$${pbkdf2Sync(password, salt, count, 32, 'sha256').toString('base64')}`
    },
  },
  'django-scrypt': {
    matches(password, hash) {
      const [, N, salt = '', r, p, key] = hash.split('$')
      return isKey(key, (length) =>
        scryptSync(password, salt, length, {
          N: Number(N),
          r: Number(r),
          p: Number(p),
          maxmem: SCRYPT_MEMORY,
        }),
      )
    },
  },
  'django-argon2': {
    matches: async (password, hash) =>
      (await import('hash-wasm')).argon2Verify({ password, hash: hash.slice('argon2'.length) }),
  },
  'better-auth-scrypt': {
    matches(password, hash) {
      const [salt = '', key] = hash.split(':')
      const options = { N: 16_384, r: 16, p: 1, maxmem: SCRYPT_MEMORY }
      return isKey(
        key,
        (length) => scryptSync(password.normalize('NFKC'), salt, length, options),
        'hex',
      )
    },
  },
  'crypt-pbkdf2': {
    matches(password, hash) {
      const [, family, bits, count = '', salt = '', key] =
        /SHA(\d)[+{]?(\d*)\}?:([^:]+):([^:$]+)[:$](.+)/.exec(hash) ?? []
      const rounds = hash.startsWith('$')
        ? Number(count)
        : Buffer.from(count, 'base64').readUInt32BE()
      const name = family === '1' ? 'sha1' : family === '2' ? `sha${bits}` : `sha3-${bits}`
      return isKey(key, (length) =>
        pbkdf2Sync(password, Buffer.from(salt, 'base64'), rounds, length, name),
      )
    },
  },
  'des-crypt': crypt('apache-crypt'),
  'md5-crypt': crypt('apache-md5'),
  'sha-crypt': {
    matches: async (password, hash) => (await import('unixcrypt')).verify(password, hash),
  },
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
