import { expect, test } from 'vitest'
import { openSite, PUBLIC, script } from '../../../test/support/sites.ts'

const portal = await openSite({
  files: {
    'actions/file.ts': script(
      `await this.send('files/' + this.input.get('name'), { name: this.input.get('as') })`,
      PUBLIC,
    ),
    'actions/stream.ts': script(
      `await this.send(new Blob(['a,b']).stream(), { type: 'text/csv', version: '1' })`,
      PUBLIC,
    ),
    'files/report.txt': 'the report',
    'files/page.html': '<script>1</script>',
    'public/site.css': 'body { color: red }',
    'public/.secret': 'hidden',
    'public/.well-known/security.txt': 'Contact',
    'public/a b/é.txt': 'named oddly',
  },
})
const visitor = portal.client()

test('send offers a download, and answers 304 when it is unchanged', async () => {
  const target = '?action=file&name=report.txt&as=Übersicht%0D%0A".txt'
  const response = await visitor.fetch(target)
  expect(await response.text()).toBe('the report')
  expect(response.headers.get('content-disposition')).toMatch(/^attachment;.*%C3%9Cbersicht%0D%0A/)
  for (const [asked, given] of [
    ['if-none-match', 'etag'],
    ['if-modified-since', 'last-modified'],
  ]) {
    expect(
      (await visitor.fetch(target, { headers: { [asked]: response.headers.get(given) } })).status,
    ).toBe(304)
  }
})

test('send takes a stream with a version', async () => {
  const response = await visitor.fetch('stream')
  expect(await response.text()).toBe('a,b')
  expect(
    (
      await visitor.fetch('stream', {
        headers: { 'if-none-match': response.headers.get('etag') },
      })
    ).status,
  ).toBe(304)
})

test('send never climbs out of a folder, or lets a file run as a page', async () => {
  expect((await visitor.open('file', { name: '../package.json' })).status).toBe(404)
  expect(
    (await visitor.open('file', { name: 'page.html' })).headers.get('content-security-policy'),
  ).toMatch(/^sandbox/)
})

test("a site's static file replaces the built-in, and has validators", async () => {
  const response = await visitor.fetch('/site.css')
  expect([await response.text(), response.headers.get('content-type')]).toEqual([
    'body { color: red }',
    'text/css; charset=utf-8',
  ])
  expect(
    (
      await visitor.fetch('/site.css', {
        headers: { 'if-none-match': response.headers.get('etag') },
      })
    ).status,
  ).toBe(304)
  expect((await visitor.fetch('/site.css', { method: 'POST' })).status).toBe(405)
  for (const path of [
    '/portico.css',
    '/a%20b/%C3%A9.txt',
    '/.well-known/security.txt',
    '/healthz',
  ]) {
    expect((await visitor.open(path)).status).toBe(200)
  }
})

test.each([
  '/.secret',
  '/%2esecret',
  '/..%2fpackage.json',
  '/..%5cpackage.json',
  '/a%20b',
  '/site.css/x',
  '/%00',
  `/${'x'.repeat(5000)}`,
])('%.30s is not served', async (path) => expect((await visitor.open(path)).status).toBe(404))
