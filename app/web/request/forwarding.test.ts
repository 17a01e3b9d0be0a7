import { expect, test } from 'vitest'
import { Networks } from '../../shared/networks.ts'
import { Forwarding } from './forwarding.ts'

const proxies = new Networks(['10.0.0.0/8'])

test.each([
  [{}, '10.0.0.1'],
  [{ 'x-forwarded-for': '6.6.6.6, 192.0.2.1, 10.0.0.2' }, '192.0.2.1'],
  [{ 'x-forwarded-for': '192.0.2.1:51234' }, '192.0.2.1'],
  [{ 'x-forwarded-for': '::ffff:192.0.2.1' }, '192.0.2.1'],
  [{ 'x-forwarded-for': '[2001:DB8:0::1]:443' }, '2001:db8::1'],
  [{ 'x-forwarded-for': '6.6.6.6, unknown' }, ''],
  [
    { 'x-forwarded-for': '192.0.2.1', forwarded: 'for=6.6.6.6', 'x-real-ip': '6.6.6.6' },
    '192.0.2.1',
  ],
  [{ forwarded: 'for=6.6.6.6, proto=https;For="[2001:db8::1]:4711";by=10.0.0.1' }, '2001:db8::1'],
  [{ 'x-real-ip': '192.0.2.1' }, '192.0.2.1'],
])('from a trusted proxy %j means %j, and from anyone else nothing', (headers, address) => {
  const forwarding = new Forwarding(proxies)
  expect(forwarding.clientAddress('10.0.0.1', new Headers(headers))).toBe(address)
  expect(forwarding.clientAddress('198.51.100.1', new Headers(headers))).toBe('198.51.100.1')
})

test('a named header is the only one read', () => {
  const headers = new Headers({ 'x-forwarded-for': '6.6.6.6', 'cf-connecting-ip': '192.0.2.1' })
  expect(new Forwarding(proxies, 'cf-connecting-ip').clientAddress('10.0.0.1', headers)).toBe(
    '192.0.2.1',
  )
})
