import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { checkConfig } from './portal/check-config.ts'

const docs = readFileSync(new URL('../docs/configuration.md', import.meta.url), 'utf8')

test('the docs give every key with its default', () => {
  const rows = Object.entries(checkConfig({})).flatMap(([key, value]) =>
    value.constructor === Object && Object.keys(value).length > 0 && key !== 'throttles'
      ? Object.entries(value).map(([inner, each]) => [`${key}.${inner}`, each])
      : [[key, value]],
  )
  for (const [key, value] of rows) {
    const shown =
      key === 'throttles' ? 'see' : typeof value === 'object' ? JSON.stringify(value) : value
    expect(docs.replaceAll('`', '')).toContain(`| ${key} | ${shown}`)
  }
})
