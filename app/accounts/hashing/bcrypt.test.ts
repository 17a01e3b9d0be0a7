import { createHmac } from 'node:crypto'
import bcrypt from 'bcryptjs'
import { expect, test, vi } from 'vitest'
import { check, hash } from './bcrypt.ts'

/** The key-expansion rounds that bcrypt ran for one wrong guess. */
function roundsSpent(stored) {
  const [hashes, compares] = [vi.spyOn(bcrypt, 'hashSync'), vi.spyOn(bcrypt, 'compareSync')]
  expect(check({ password: 'a wrong guess', cost: 7, stored }).matches).toBe(false)
  const salts = [...hashes.mock.calls, ...compares.mock.calls].map(([, salt]) => salt)
  vi.restoreAllMocks()
  return salts.reduce((sum, salt) => sum + 2 ** bcrypt.getRounds(salt), 0)
}

test.each([
  ['a current hash', hash({ password: 'right', cost: 7 })],
  ['a weaker hash', hash({ password: 'right', cost: 4 })],
  ['a broken hash', { scheme: 'bcrypt', hash: '$2b$07$broken' }],
  ['no account', undefined],
])('a wrong guess at %s costs the full work', (_, stored) => {
  expect(roundsSpent(stored)).toBe(2 ** 7)
})

test('the digest of a long password is not itself a password', () => {
  const password = 'long '.repeat(20)
  const stored = hash({ password, cost: 4 })
  const digest = createHmac('sha256', stored.hash.slice(7, 29)).update(password).digest('base64')
  expect(bcrypt.compareSync(digest, stored.hash)).toBe(true)
  expect(check({ password: digest, cost: 4, stored }).matches).toBe(false)
})

test('a password repeated around a NUL is not that password', () => {
  const stored = hash({ password: 'abc', cost: 4 })
  expect(check({ password: 'abc\0abc', cost: 4, stored }).matches).toBe(false)
})
