import { readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, test } from 'vitest'
import { repository } from '../support/sites.ts'

const read = (path) => readFileSync(join(repository, path), 'utf8')
const importsIn = (...folders) =>
  folders
    .flatMap((folder) =>
      readdirSync(join(repository, folder), { recursive: true }).map((name) => join(folder, name)),
    )
    .filter((path) => /(?<!\.test)\.ts$/.test(path))
    .flatMap((from) =>
      [...read(from).matchAll(/(?:from |import\()'(\..*?)'/g)].map(([, to]) => [
        from,
        join(dirname(from), to),
      ]),
    )

// The architecture page lists the folders from the top down, and is the rule.
const tree = read('docs/architecture.md').split('## The tree')[1].split('\n## ')[0]
const listed = [...tree.matchAll(/^\| `([\w/-]+)\/` /gm)].map(([, folder]) => `${folder}/`)
const rankOf = (path) => listed.findIndex((folder) => path.startsWith(folder))
const isAtTop = (path) => dirname(path) === 'app'

test('the architecture page lists every folder, and each imports only from those below it', () => {
  const imports = importsIn('app', 'db').filter(([from]) => !isAtTop(from))
  const wrong = imports.filter(([from, to]) => {
    // An action has the whole config, so the web layer and those above it may name its type.
    const lowest = isAtTop(to) ? listed.indexOf('app/web/') : rankOf(to)
    return rankOf(from) < 0 || rankOf(from) > lowest
  })
  expect([imports.length > 500, wrong]).toEqual([true, []])
})

test('the built-in actions import only what a site can', () => {
  expect(importsIn('actions', 'controls')).toEqual([])
})
