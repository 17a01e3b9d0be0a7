import fc from 'fast-check'
import { expect, test } from 'vitest'
import { SiteUrl } from './site-url.ts'

const seeded = { seed: 20261220, numRuns: 5000 }
const pieces = [
  '/',
  '//',
  '\\',
  '.',
  '..',
  '..;',
  '%2e',
  '%2f',
  '%5c',
  '?',
  '#',
  '@',
  ':',
  '\t',
  '\r\n',
  ' ',
  'é',
  'portal',
  '/portal',
  'https:',
  'https://example.org',
  'elsewhere.example',
]
const next = fc.oneof(
  fc.string({ unit: fc.constantFrom(...pieces), maxLength: 8 }),
  fc.webUrl(),
  fc.string({ unit: 'binary' }),
)

test.each(['https://example.org/', 'https://example.org/portal/'])(
  'next never leaves %s',
  (base) => {
    const site = new SiteUrl(new URL(base))
    let accepted = 0
    const property = fc.property(next, (target) => {
      const path = site.local(target)
      if (path === undefined) return
      accepted++
      const { origin, pathname } = new URL(path, base)
      expect(`${origin}${decodeURIComponent(pathname)}/`.startsWith(base)).toBe(true)
      expect(decodeURIComponent(pathname)).not.toMatch(/\/\.\.[/;]|\\/)
      expect(path).toMatch(/^\/(?!\/)[!-~]*$/)
    })
    fc.assert(property, seeded)
    expect(accepted).toBeGreaterThan(50)
  },
)

test("next keeps any of the site's own addresses whole", () => {
  const site = new SiteUrl(new URL('https://example.org/portal'))
  const property = fc.property(
    fc.dictionary(fc.string(), fc.string({ unit: 'grapheme' })),
    (query) => {
      expect(site.local(site.action('admin/users', query))).toBe(site.action('admin/users', query))
    },
  )
  fc.assert(property, { ...seeded, numRuns: 500 })
})
