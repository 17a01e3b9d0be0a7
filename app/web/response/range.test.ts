import { describe, expect, test } from 'vitest'
import { openSite, PUBLIC, script } from '../../../test/support/sites.ts'

const TEXT = '0123456789'.repeat(300)
const sending = (what) => script(`await this.send(${what}, { type: 'text/plain' })`, PUBLIC)
const portal = await openSite({
  config: { compression: true },
  files: {
    'public/digits.txt': TEXT,
    'public/empty.txt': '',
    'actions/file.ts': sending(`'public/digits.txt'`),
    'actions/bytes.ts': sending(`Buffer.from('${TEXT}')`),
    'actions/blob.ts': sending(`new Blob(['${TEXT}'])`),
    'actions/stream.ts': sending(`new Blob(['${TEXT}']).stream()`),
    'actions/named.ts': script(
      `await this.send(new Blob(['a']), { name: '😀'.repeat(9000) + '.csv' })`,
      PUBLIC,
    ),
  },
})
const get = (target, headers, method) => portal.client().fetch(target, { headers, method })

describe.each(['/digits.txt', 'file', 'bytes', 'blob'])('%s', (target) => {
  test.each([
    ['0-1', 0, 1],
    ['0-', 0, 2999],
    ['2995-9999', 2995, 2999],
    ['-3', 2997, 2999],
    ['-5000', 0, 2999],
    ['3-5, 4-8', 3, 8],
  ])('bytes=%s is that part, uncompressed', async (range, start, end) => {
    const response = await get(target, { range: `bytes=${range}`, 'accept-encoding': 'gzip' })
    expect([response.status, await response.text()]).toEqual([206, TEXT.slice(start, end + 1)])
    expect(response.headers.get('content-range')).toBe(`bytes ${start}-${end}/3000`)
    expect(response.headers.get('content-length')).toBe(String(end - start + 1))
  })

  test.each(['bytes=3000-', 'bytes=-0'])('%s cannot be met', async (range) => {
    const response = await get(target, { range })
    expect([response.status, await response.text()]).toEqual([416, ''])
    expect(response.headers.get('content-range')).toBe('bytes */3000')
  })

  test.each(['bytes=0-1,5-6', 'bytes=a-b', 'rows=0-1'])('%s gets the whole', async (range) => {
    const response = await get(target, { range })
    expect([response.status, await response.text()]).toEqual([200, TEXT])
  })

  test('HEAD offers ranges, and gives the whole length', async () => {
    const { status, headers } = await get(target, { range: 'bytes=0-1' }, 'HEAD')
    expect([status, headers.get('accept-ranges')]).toEqual([200, 'bytes'])
    expect(headers.get('content-length')).toBe('3000')
  })
})

test('a part is sent only of the version that the client has', async () => {
  const { headers } = await get('file')
  const compressed = await get('file', { 'accept-encoding': 'gzip' })
  const statusWith = async (more) => (await get('file', { range: 'bytes=0-1', ...more })).status
  expect(await statusWith({ 'if-range': headers.get('etag') })).toBe(206)
  expect(await statusWith({ 'if-range': headers.get('last-modified') })).toBe(206)
  expect(await statusWith({ 'if-range': '"older"' })).toBe(200)
  expect(await statusWith({ 'if-range': new Date(0).toUTCString() })).toBe(200)
  expect(await statusWith({ 'if-range': compressed.headers.get('etag') })).toBe(200)
  expect(await statusWith({ 'if-none-match': headers.get('etag') })).toBe(304)
})

test('a stream and an empty file are sent whole', async () => {
  const stream = await get('stream', { range: 'bytes=0-1' })
  expect([stream.headers.get('accept-ranges'), await stream.text()]).toEqual([null, TEXT])
  expect((await get('/empty.txt', { range: 'bytes=0-' })).status).toBe(200)
})

test("a download's name cannot make the headers long", async () => {
  const header = (await get('named')).headers.get('content-disposition')
  expect(header).toMatch(/^attachment;.{1,3000}\.csv$/)
})
