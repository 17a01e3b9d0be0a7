import { once } from 'node:events'
import { connect } from 'node:net'
import { expect, test } from 'vitest'
import { httpBrowser } from '../support/http-browser.ts'
import { emptyDatabase, serve } from '../support/processes.ts'
import { slowSite } from '../support/slow-site.ts'

const limits = {
  bodyBytes: 1000,
  uploadBytes: 5000,
  fieldCount: 5,
  headerBytes: 2000,
  headerSeconds: 1,
  requestSeconds: 3,
  keepAliveSeconds: 1,
  actionSeconds: 1,
}
const site = await serve(['start'], {
  cwd: slowSite(`compression: true, limits: ${JSON.stringify(limits)}`),
  env: await emptyDatabase('server'),
})
const browser = httpBrowser(site.url)
const POST = 'POST /?action=sink HTTP/1.1\r\nHost: localhost\r\n'

/** Sends this and nothing more. Resolves with the status once the server has hung up. */
async function send(text) {
  const socket = connect(new URL(site.url).port, '127.0.0.1')
  let answer = ''
  socket.on('data', (chunk) => {
    answer += chunk
  })
  socket.write(text)
  await once(socket, 'close').catch(() => {})
  return Number(answer.split(' ')[1])
}

test.concurrent.each([
  [
    'a declared length past the limit, before any of it is sent',
    `${POST}Content-Length: 9000000000\r\n\r\n`,
    413,
  ],
  [
    'a chunked body past the limit, before it ends',
    `${POST}Transfer-Encoding: chunked\r\n\r\n7d0\r\n${'x'.repeat(2000)}\r\n`,
    413,
  ],
  ['headers past the limit', `${POST}Cookie: ${'x'.repeat(3000)}\r\n\r\n`, 431],
  ['headers that never end', POST, 408],
  ['a body that never ends', `${POST}Content-Length: 10\r\n\r\nabc`, 408],
  ['an idle connection', 'GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n', 200],
])('%s is answered and closed', async (_, text, status) => {
  expect(await send(text)).toBe(status)
})

test.each([
  ['a file within the upload limit', [['file', new File(['x'.repeat(4000)], 'a')]], 200],
  ['a file past it', [['file', new File(['x'.repeat(5000)], 'a')]], 413],
  ['text past the body limit', [['text', 'x'.repeat(2000)]], 413],
  ['five fields', Array(5).fill(['a', '']), 200],
  ['six fields', Array(6).fill(['a', '']), 413],
])('an upload of %s', async (_, entries, status) => {
  const body = new FormData()
  for (const entry of entries) body.append(...entry)
  expect((await browser.request('?action=sink', { method: 'POST', body })).status).toBe(status)
})

test('pages are compressed, and a fingerprinted file is kept for a year', async () => {
  const page = await browser.request('?action=logon')
  expect(page.headers.get('content-encoding')).toBe('gzip')
  const [address] = /\/portico\.css\?v=\w+/.exec(page.body)
  const sheet = await browser.request(address)
  expect(sheet.headers.get('cache-control')).toBe('public, max-age=31536000, immutable')
  const stale = await browser.request('/portico.css?v=0', {
    headers: { 'if-none-match': sheet.headers.get('etag') },
  })
  expect([stale.status, stale.headers.get('cache-control')]).toEqual([304, 'public, no-cache'])
})
