// A hash says how much work it takes. One that asks for minutes would let anybody who knows its owner's name tie up the logons.

import { readAspnet } from './aspnet.ts'
import type { PasswordHash } from './password-hash.ts'

const MOST_PBKDF2_ROUNDS = 10_000_000
const MOST_BYTES = 256 * 1024 * 1024

const pbkdf2 = (rounds: number, keyBytes = 32): boolean =>
  rounds >= 1 && rounds * Math.ceil(keyBytes / 64) <= MOST_PBKDF2_ROUNDS
const scrypt = (N = 0, r = 0, p = 0): boolean =>
  N > 1 &&
  Number.isInteger(Math.log2(N)) &&
  r > 0 &&
  p > 0 &&
  N < 2 ** (16 * r) &&
  128 * N * r <= MOST_BYTES &&
  128 * N * r * p <= 4 * MOST_BYTES
const argon2 = (kib = 0, passes = 0, lanes = 0): boolean =>
  passes > 0 &&
  lanes > 0 &&
  kib >= 8 * lanes &&
  kib * 1024 <= 2 * MOST_BYTES &&
  kib * 1024 * passes <= 8 * MOST_BYTES

/** Where a hash states its cost, and whether the numbers that are found there can be met. Each limit is a few seconds. */
const COSTS: [pattern: RegExp, isSane: (...numbers: number[]) => boolean][] = [
  [/\$2[aby]\$(\d\d)\$/, (cost = 0) => cost <= 16],
  [/^\$[56]\$rounds=(\d+)/, (rounds = 0) => rounds <= 1_000_000],
  [
    /^(?:\$pbkdf2-\w+\$i=|pbkdf2_sha\d+\$|pbkdf2:\w+:|\$PBKDF2\$[^:]+:)(\d+)/,
    (rounds = 0) => pbkdf2(rounds),
  ],
  [/^scrypt:(\d+):(\d+):(\d+)/, scrypt],
  [/^scrypt\$(\d+)\$[^$]+\$(\d+)\$(\d+)/, scrypt],
  [/^\$fbscrypt\$v=1,n=(\d+),r=(\d+),p=(\d+)/, (n = 0, r, p) => scrypt(2 ** n, r, p)],
  [/\$argon2\w+\$v=19\$m=(\d+),t=(\d+),p=(\d+)/, argon2],
]
const LONGEST_HASH = 600

export function hasSaneCost({ scheme, hash }: PasswordHash): boolean {
  // A long key multiplies the rounds.
  if (hash.length > LONGEST_HASH && /pbkdf2|werkzeug|aspnet|argon2/.test(scheme)) return false
  if (scheme === 'aspnet-identity') {
    const { rounds = 0, key } = readAspnet(hash) ?? {}
    return pbkdf2(rounds, key?.length)
  }
  // From 2^7 to 2^20 rounds.
  if (scheme.endsWith('phpass') && !/^U?\$.\$[5-9A-I]/.test(hash)) return false
  const [, packed] = /^\{X-PBKDF2\}[^:]+:([^:]{6})/.exec(hash) ?? []
  if (packed) return pbkdf2(Buffer.from(packed, 'base64').readUInt32BE())
  return COSTS.every(([pattern, isSane]) => {
    const found = pattern.exec(hash)
    return !found || isSane(...found.slice(1).map(Number))
  })
}
