import fc from 'fast-check'
import { expect, test } from 'vitest'
import { fold } from './fold.ts'

const seeded = { seed: 20261220, numRuns: 3000 }
const tricky = fc.constantFrom(...'aAßẞſİıiIΣσςǅﬁŉΐᾳÅÅ \t\u00a0\u0301\u0307\u0345\u200d＠@.')
const text = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.string({ unit: 'grapheme' }),
  fc.string({ unit: tricky }),
)

test('folding twice changes nothing', () => {
  fc.assert(
    fc.property(text, (name) => fold(fold(name)) === fold(name)),
    seeded,
  )
})

test('Unicode form and surrounding space do not matter', () => {
  const form = fc.constantFrom('NFC', 'NFD', 'NFKC', 'NFKD')
  fc.assert(
    fc.property(text, form, (name, to) => fold(` \t${name.normalize(to)}\u00a0\n`) === fold(name)),
    seeded,
  )
})

test('letter case does not matter, for any character', () => {
  const differing = []
  for (let code = 0; code < 0x20000; code++) {
    const letter = String.fromCodePoint(code)
    const cases = [letter.toUpperCase(), letter.toLowerCase()]
    if (cases.some((other) => other !== letter && fold(other) !== fold(letter)))
      differing.push(letter)
  }
  expect(differing).toEqual([])
})

test('different names stay different', () => {
  const names = ['mara', 'mára', 'ma ra', 'mara1', 'мара', 'm.ara@example.org', 'mara@example.org']
  expect(new Set(names.map(fold)).size).toBe(names.length)
})
