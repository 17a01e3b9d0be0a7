import fc from 'fast-check'
import { expect, test } from 'vitest'
import { StorageError } from '../errors.ts'
import { followMessages } from './messages.ts'
import { readParameters } from './parameters.ts'
import { targetsOf } from './targets.ts'

function refusalOf(url) {
  try {
    targetsOf(readParameters(url))
  } catch (error) {
    expect(error).toBeInstanceOf(StorageError)
    return error.message
  }
}

test.each([
  ['me:hush/more@db/club', /write \/ as %2F/],
  ['me:4711/hush@db/club', /write \/ as %2F/],
  ['me:hush@db:port/club', /a number as port/],
  ['me:hush@db:70000/club', /from 1 to 65535/],
  ['me:hush@[::1/club', /\[IPv6\]:port/],
  ['me:hush%00@db/club', /%00/],
  ['me@db/club?password=a&hush', /not name=value/],
  ['me:hush@a,b/club?port=1,2,3', /one for each host/],
  ['me:hush@db/club?hostaddr=db', /IP address as hostaddr/],
  ['me:hush@db/club?schema=public', /Prisma's parameter "schema". Remove it/],
  ['me:hush@db/club?pgbouncer=true', /Write prepare=false/],
  ['me:hush@db/club?connection_limit=1', /Write max=N/],
  ['me:hush@db/club?requirepeer=postgres', /"requirepeer", which Portico cannot honour/],
  ['me:hush@db/club?gssencmode=require', /gssencmode.*disable, prefer/],
  ['me:hush@db/club?connect_timeout=soon', /connect_timeout that is no number/],
  ['me:hush@db/club?max=0', /max of 1 or more/],
])('%s is refused in one line, without the password', (rest, reason) => {
  const message = refusalOf(`postgres://${rest}`)
  expect(message).toMatch(reason)
  expect(message).not.toMatch(/hush|4711|\n/)
})

test.each(['p@ss', '100%', 'a:b', 'a#b?c'])('the password %s needs no encoding', (password) => {
  expect(readParameters(`postgres://me:${password}@db/club`).get('password')).toBe(password)
})

test('a password that is not encoded is not taken for a name that messages show', () => {
  const password = fc.array(fc.constantFrom(...'@/?#:&%[],+1', 'hush')).map((all) => all.join(''))
  const property = fc.property(password, (text) => {
    const url = `postgres://me:${text}@db.example.org:1/club`
    const shown = refusalOf(url) ?? ['host', 'dbname'].map((name) => readParameters(url).get(name))
    expect(String(shown)).not.toContain('hush')
  })
  fc.assert(property, { numRuns: 2000 })
})

test('messages are followed however the stream is cut', () => {
  const messages = fc.array(fc.tuple(fc.constantFrom('D', 'Z'), fc.integer({ min: 0, max: 600 })))
  const property = fc.property(messages, fc.integer({ min: 1, max: 700 }), (list, size) => {
    const framed = list.map(([type, length]) => {
      const bytes = Buffer.alloc(5 + length, type)
      bytes.writeUInt32BE(4 + length, 1)
      return bytes
    })
    const [stream, seen] = [Buffer.concat(framed), []]
    const follow = followMessages('Z', (_, head) => seen.push(head.length))
    for (let at = 0; at < stream.length; at += size) follow(stream.subarray(at, at + size))
    expect(seen).toEqual(list.filter(([type]) => type === 'Z').map(([, n]) => Math.min(n, 256)))
  })
  fc.assert(property)
})
