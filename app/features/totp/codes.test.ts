import { expect, test } from 'vitest'
import { codeAt, hasOathtool } from '../../../test/support/authenticator-app.ts'
import { drawSetup, newRecoveryCodes, newSecret, stepOf } from './codes.ts'

// RFC 6238, appendix B: the SHA-1 rows, whose secret is "12345678901234567890". Six digits are the last six of its eight.
const SECRET = 'GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ'

test.each([
  [59, '94287082'],
  [1111111109, '07081804'],
  [1111111111, '14050471'],
  [1234567890, '89005924'],
  [2000000000, '69279037'],
  [20000000000, '65353130'],
])(
  "RFC 6238's vector at %i holds for one step on either side, and no further",
  async (seconds, code) => {
    const stepAfter = (offset) =>
      stepOf(SECRET, code.slice(2), new Date((seconds + offset) * 1000), true)
    const step = Math.floor(seconds / 30)
    expect(await Promise.all([-30, 0, 30, 60].map(stepAfter))).toEqual([
      step,
      step,
      step,
      undefined,
    ])
  },
)

test.runIf(hasOathtool)(
  "oathtool's codes are accepted for new secrets, with a space in them too",
  async () => {
    for (let day = 0; day < 10; day++) {
      const [secret, time] = [await newSecret(), new Date(Date.UTC(2030, 0, day * 40))]
      const code = codeAt(secret, time).replace(/^.../, '$& ')
      expect(await stepOf(secret, code, time, false)).toBe(time.getTime() / 30_000)
    }
  },
)

test('secrets have 160 random bits, and recovery codes 120', async () => {
  const [secret, codes] = [await newSecret(), await newRecoveryCodes()]
  expect(secret).toMatch(/^[A-Z2-7]{32}$/)
  expect(secret).not.toBe(await newSecret())
  expect(new Set(codes).size).toBe(10)
  for (const code of codes) expect(code).toMatch(/^([a-z2-7]{4}-){5}[a-z2-7]{4}$/)
})

test('the longest names still make a QR code', async () => {
  const { uri } = await drawSetup(SECRET, `A: ${'🚣'.repeat(200)}`, '🚣'.repeat(64))
  expect(decodeURIComponent(new URL(uri).pathname).split(':')).toHaveLength(2)
})
