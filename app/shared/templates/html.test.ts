import fc from 'fast-check'
import { parse } from 'node-html-parser'
import { expect, test } from 'vitest'
import { attribute, html, raw } from './html.ts'

const hostile = fc.constantFrom(
  '<',
  '>',
  '"',
  "'",
  '&',
  '&amp;',
  '</p>',
  '<script>',
  '<!--',
  ' onclick=',
  'é',
  'a',
)
const text = fc.oneof(fc.string({ unit: hostile }), fc.string({ unit: 'grapheme' }))

test('any text stays text, in content and in attributes', () => {
  const property = fc.property(text, (value) => {
    const markup = html`<p title="${value}" lang='${value}'${raw(attribute('id', value))}>${[value]}</p>`
    const [element, ...others] = parse(String(markup)).querySelectorAll('*')
    expect(others).toEqual([])
    expect(element.text).toBe(value)
    expect(element.attributes).toEqual({ title: value, lang: value, id: value })
  })
  fc.assert(property, { seed: 20261220, numRuns: 1000 })
})

test('markup passes, a missing value prints nothing, and a look-alike object is escaped', () => {
  const lookAlike = { isEscaped: true, toString: () => '<i>' }
  expect(String(html`${raw('<b>')}${null}${undefined}${0}${lookAlike}`)).toBe('<b>0&lt;i&gt;')
})
