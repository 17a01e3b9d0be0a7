import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { repository } from '../support/sites.ts'

const read = (path) => readFileSync(join(repository, path), 'utf8')
const page = read('docs/security.md')
const rows = [...page.matchAll(/^\| (\d\.\d\.\d+) \|.*?\| (.*?) \| (.*) \|$/gm)]

test('the security page has all 79 requirements, and its totals are right', () => {
  expect(new Set(rows.map(([, id]) => id)).size).toBe(79)
  for (const status of ['Met', 'Setting', 'Site', 'N/A', 'Not met']) {
    const count = rows.filter(([, , given]) => given === status).length
    expect(page).toMatch(new RegExp(`^\\| ${status} \\|.*\\| ${count} \\|$`, 'm'))
  }
})

test('whatever it calls met names a test that exists, or the page that documents it', () => {
  for (const [, id, status, evidence] of rows) {
    const tests = [...evidence.matchAll(/\[([^\]]+)\]\(\.\.\/([^)]+\.(?:test|spec)\.ts)\)/g)]
    for (const [, title, file] of tests)
      expect(read(file).includes(title), `${id}: ${title}`).toBe(true)
    const asksForDocs = id.split('.')[1] === '1'
    if (['Met', 'Setting'].includes(status) && !asksForDocs) expect(tests, id).not.toEqual([])
  }
})
