import { hash } from 'node:crypto'
import { dictionary } from '@zxcvbn-ts/language-common'
import apacheCrypt from 'apache-crypt'
import { expect, test } from 'vitest'
import { hashesAmong, looksLikeHash } from './lookalikes.ts'

const seeds = Array.from({ length: 300 }, (_, index) => `password ${index}`)
const ENCODINGS = {
  hex: (digest) => digest.toString('hex'),
  HEX: (digest) => digest.toString('hex').toUpperCase(),
  base64: (digest) => digest.toString('base64'),
  base64url: (digest) => digest.toString('base64url'),
}
const FRAMES = ['#', '#:s4lt', 's4lt$#', '{SSHA}#', '$x$5$salt$#', 'algo$1000$salt$#', '!#', ' # ']
const kinds = ['md5', 'sha1', 'sha224', 'sha256', 'sha384', 'sha512'].flatMap((name) =>
  Object.keys(ENCODINGS).map((encoding) => [name, encoding]),
)

test.each(kinds)(
  'a column of %s in %s is hashes, whatever stands around them',
  (name, encoding) => {
    const digests = seeds.map((seed) => ENCODINGS[encoding](hash(name, seed, 'buffer')))
    for (const frame of FRAMES) {
      const cells = digests.map((digest) => frame.replace('#', digest))
      const found = hashesAmong(cells)
      expect(cells.filter((cell) => !found.has(cell))).toEqual([])
    }
    if (encoding !== 'base64url') expect(digests.filter((each) => !looksLikeHash(each))).toEqual([])
  },
)

test('DES crypt is told from generated passwords by its column', () => {
  const crypts = seeds.map((seed) => apacheCrypt(seed.slice(-8), hash('md5', seed).slice(0, 2)))
  expect(hashesAmong(crypts).size).toBe(crypts.length)
  expect(hashesAmong(['rTVw1l0V60eLY']).size).toBe(1)
  const generated = seeds.map((seed) => hash('md5', seed, 'base64').slice(0, 13))
  expect(hashesAmong(generated).size).toBe(0)
})

test('common passwords and passphrases are not taken for hashes', () => {
  const words = dictionary['diceware-common']
  const phrases = seeds.flatMap((_, index) => {
    const some = [1, 2, 3, 4, 5, 6].map((step) => words[(index * 977 * step + step) % words.length])
    const capitals = some.map((word) => word[0].toUpperCase() + word.slice(1))
    return [some.join(' '), some.join('-'), some.join(''), `${capitals.join('')}${index}`]
  })
  const typed = ['$ecret$1', 'pa$$word', 'Ca$h$Money2020', '{braces}', 'me:you', 'Password12346']
  const all = [...dictionary['passwords-common'], ...phrases, ...typed]
  expect([...hashesAmong(all)]).toEqual([])
  expect(typed.filter((text) => hashesAmong([text]).size > 0)).toEqual([])
})
