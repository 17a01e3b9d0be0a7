// Reads the hashes of other programs. It is loaded in a worker thread, when the first one is met.

import {
  createCipheriv,
  createHmac,
  pbkdf2Sync,
  randomBytes,
  scryptSync,
  timingSafeEqual,
} from 'node:crypto'
import bcrypt from 'bcryptjs'
import { readAspnet } from './aspnet.ts'
import { digest, type FastScheme, fastSchemes, unsalted } from './fast-schemes.ts'
import { keyOf } from './hardened.ts'
import { asPhpbbHashed, asWordpressHashed } from './typed-as.ts'

/** A site's own scheme is a module that exports these. */
export interface Scheme {
  matches(password: string, hash: string): boolean | Promise<boolean>
  /** Only needed for writing to a table of users. */
  hash?(password: string, cost: number): string | Promise<string>
}

const SCRYPT_MEMORY = 512 * 1024 * 1024

const same = (one: string, other: string): boolean =>
  timingSafeEqual(digest('sha256', one), digest('sha256', other))

function fromFast([name, fast]: [string, FastScheme]): [string, Scheme] {
  const matches: Scheme['matches'] = (password, hash) =>
    fast
      .hashesOf(password, fast.saltOf(hash))
      .some((each) => same(keyOf(fast, each), keyOf(fast, hash)))
  return [name, { matches, hash: Object.entries(unsalted).find(([each]) => each === name)?.[1] }]
}

async function matchesArgon2(password: string, hash: string): Promise<boolean> {
  return password !== '' && (await import('hash-wasm')).argon2Verify({ password, hash })
}

function scrypt(
  password: string,
  salt: string | Buffer,
  length: number,
  [N, r, p]: unknown[],
): Buffer {
  return scryptSync(password, salt, length, {
    N: Number(N),
    r: Number(r),
    p: Number(p),
    maxmem: SCRYPT_MEMORY,
  })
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
  ...Object.fromEntries(Object.entries(fastSchemes).map(fromFast)),
  plain: { matches: same, hash: (password) => password },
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
      return isKey(key, (length) => scrypt(password, salt, length, [N, r, p]))
    },
  },
  'django-argon2': {
    matches: (password, hash) => matchesArgon2(password, hash.slice('argon2'.length)),
  },
  'better-auth-scrypt': {
    matches(password, hash) {
      const [salt = '', key] = hash.split(':')
      return isKey(
        key,
        (length) => scrypt(password.normalize('NFKC'), salt, length, [16_384, 16, 1]),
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
  argon2: { matches: matchesArgon2 },
  pbkdf2: {
    matches(password, hash) {
      const [, name = '', rounds, salt = '', key] =
        /^\$pbkdf2-(\w+)\$i=(\d+)\$(.*)\$(.*)$/.exec(hash) ?? []
      return isKey(key, (length) =>
        pbkdf2Sync(password, Buffer.from(salt, 'base64'), Number(rounds), length, name),
      )
    },
  },
  werkzeug: {
    matches(password, hash) {
      const [method = '', salt = '', key] = hash.split('$')
      const [kind, ...settings] = method.split(':')
      const [name = '', rounds] = settings
      const derive = (length: number): Buffer =>
        kind === 'scrypt'
          ? scrypt(password, salt, length, settings)
          : pbkdf2Sync(password, salt, Number(rounds), length, name)
      return isKey(key, derive, 'hex')
    },
  },
  'aspnet-identity': {
    matches(password, hash) {
      const parts = readAspnet(hash)
      if (!parts) return false
      const { salt, rounds, key, name } = parts
      return timingSafeEqual(pbkdf2Sync(password, salt, rounds, key.length, name), key)
    },
  },
  'firebase-scrypt': {
    matches(password, hash) {
      const [, , settings, salt = '', key] = hash.split('$')
      const {
        n,
        r,
        p,
        ss = '',
        sk = '',
      } = Object.fromEntries(settings?.split(',').map((pair) => pair.split('=')) ?? [])
      const salted = Buffer.concat([salt, ss].map((each) => Buffer.from(each, 'base64')))
      const cipher = createCipheriv(
        'aes-256-ctr',
        scrypt(password, salted, 32, [2 ** Number(n), r, p]),
        Buffer.alloc(16),
      )
      return same(
        cipher.update(Buffer.from(sk, 'base64')).toString('hex'),
        Buffer.from(key ?? '', 'base64').toString('hex'),
      )
    },
  },
  'wordpress-bcrypt': {
    matches(password, hash) {
      const keyFor = (typed: string): string =>
        hash.startsWith('$wp')
          ? createHmac('sha384', 'wp-sha384').update(typed).digest('base64')
          : typed
      return asWordpressHashed(password).some((each) =>
        bcrypt.compareSync(keyFor(each), hash.replace(/^\$wp/, '')),
      )
    },
  },
  'phpbb-bcrypt': {
    matches: (password, hash) =>
      asPhpbbHashed(password).some((each) => bcrypt.compareSync(each, hash)),
  },
  'phpbb-argon2': {
    async matches(password, hash) {
      for (const each of asPhpbbHashed(password)) if (await matchesArgon2(each, hash)) return true
      return false
    },
  },
}
