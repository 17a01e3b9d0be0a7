import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { repository, temporaryFolder } from '../../../test/support/sites.ts'
import { builtInTexts } from '../../../test/support/texts.ts'
import { readCatalogs } from './catalogs.ts'
import { placeholdersOf } from './phrase.ts'

const catalogs = readCatalogs(repository)
const texts = builtInTexts()

test.each(['de', 'es', 'fr'])(
  'the %s catalog has every text, no other, and all their placeholders',
  (tag) => {
    const catalog = catalogs.get(tag)
    expect({
      missing: texts.filter((text) => !catalog.has(text)),
      unused: [...catalog.keys()].filter((text) => !texts.includes(text)),
    }).toEqual({ missing: [], unused: [] })
    for (const [text, wording] of catalog) {
      for (const form of typeof wording === 'string' ? [wording] : Object.values(wording))
        expect([text, placeholdersOf(form).sort()]).toEqual([text, placeholdersOf(text).sort()])
    }
  },
)

test('the English catalog, which holds only plurals, has no unused text', () => {
  expect([...catalogs.get('en').keys()].filter((text) => !texts.includes(text))).toEqual([])
})

test.each([
  ['nl.json', '{ "a": "b", }', 'must be one JSON object'],
  ['nl.json', '["a"]', 'must be one JSON object'],
  ['nl.json', Buffer.from('{ "a": "é" }', 'latin1'), 'save the file as UTF-8'],
  ['nl.json', '{ "a": { "one": "b" } }', '"a" needs a text, or plural forms'],
  ['nl.json', '{ "Hello {name},": "Hallo {naam}," }', 'has no placeholder {naam}'],
  ['dutch.json', '{}', 'is not named after a language'],
  ['pt_BR.json', '{}', 'is not named after a language'],
])("a site's %s with %s is refused by name", (file, content, message) => {
  const root = temporaryFolder()
  mkdirSync(join(root, 'languages'))
  writeFileSync(join(root, 'languages', file), content)
  for (const part of [file, message]) expect(() => readCatalogs(root)).toThrow(part)
})
