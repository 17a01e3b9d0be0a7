import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, test } from 'vitest'
import { repository } from '../support/sites.ts'

const read = (path) => readFileSync(join(repository, path), 'utf8')
const docs = readdirSync(join(repository, 'docs'))
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`)
const anchorsIn = (path) =>
  [...read(path).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  )

test.each(['README.md', 'SECURITY.md', 'CONTRIBUTING.md', ...docs])(
  'every link in %s leads somewhere',
  (page) => {
    const links = [
      ...read(page)
        .replace(/^```.*?^```/gms, '')
        .matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g),
    ]
    const broken = links.filter(([, file, anchor]) => {
      const path = file ? join(dirname(page), file) : page
      return !existsSync(join(repository, path)) || (anchor && !anchorsIn(path).includes(anchor))
    })
    expect(broken.map(([link]) => link)).toEqual([])
  },
)

test('the README lists every page', () => {
  expect(docs.filter((page) => !read('README.md').includes(`](${page})`))).toEqual([])
})
