import { sql } from 'drizzle-orm'
import { beforeEach, expect, test } from 'vitest'
import {
  changePassword,
  NEW_PASSWORD,
  PASSWORD,
  register,
  resetLink,
  setPassword,
  tryToLogOn,
  tryToRegister,
} from '../../../test/support/people.ts'
import { openSite } from '../../../test/support/sites.ts'

const rate = (limit) => ({ limit, seconds: 900 })
const portal = await openSite({
  env: { TRUSTED_PROXIES: '10.0.0.0/8' },
  config: {
    throttles: {
      guesses: rate(3),
      guessesPerAccount: rate(8),
      guessesPerAddress: rate(12),
      registrationsPerAddress: rate(4),
      mailsPerAccount: rate(2),
      mailsPerAddress: rate(6),
    },
  },
})
beforeEach(() => portal.advance(901))

const from = (address, headers) => portal.client({ address, headers })
const statusOf = async (name, password, client) =>
  (await tryToLogOn(portal, name, password, client)).page.status
async function guess(name, times, client = from('192.0.2.1')) {
  const statuses = []
  for (let count = 0; count < times; count++) statuses.push(await statusOf(name, 'a guess', client))
  return statuses
}

test('guessing stops for a while, even with the right password', async () => {
  const { username } = await register(portal)
  expect(await guess(username, 4)).toEqual([422, 422, 422, 429])
  const { page, isIn } = await tryToLogOn(portal, username, PASSWORD, from('192.0.2.1'))
  expect([page.status, isIn]).toEqual([429, false])
  expect(Number(page.headers.get('retry-after'))).toBeGreaterThan(800)
  expect(page.messages).toEqual(['There have been too many attempts. Try again in 15 minutes.'])
  portal.advance(901)
  expect(await statusOf(username, PASSWORD, from('192.0.2.1'))).toBe(200)
})

test('an unknown name is throttled in the same way, and is not stored', async () => {
  expect(await guess('my secret typed as a name', 4)).toEqual([422, 422, 422, 429])
  expect(
    JSON.stringify(await portal.db.execute(sql`select * from portico.throttles`)),
  ).not.toContain('secret')
})

test('however long a stranger goes on, the owner gets in from elsewhere', async () => {
  const { username } = await register(portal)
  await guess(username, 15)
  expect(await statusOf(username, PASSWORD, from('192.0.2.2'))).toBe(200)
})

test('a reset clears the throttle', async () => {
  const person = await register(portal)
  await guess(person.username, 4)
  await setPassword(await portal.client().open(await resetLink(portal, person)))
  expect(await statusOf(person.username, NEW_PASSWORD, from('192.0.2.1'))).toBe(200)
})

test('guesses sent at once cannot pass the limit', async () => {
  const { username } = await register(portal)
  const statuses = await Promise.all(
    Array.from({ length: 12 }, () => statusOf(username, 'a guess', from('192.0.2.1'))),
  )
  expect(statuses.filter((status) => status === 422)).toHaveLength(3)
  expect(statuses.filter((status) => status === 429)).toHaveLength(9)
})

test('a ceiling stops many addresses, and only a browser that knows this account passes it', async () => {
  const [owner, other] = [await register(portal), await register(portal)]
  for (const { client } of [owner, other]) await client.post('logoff')
  for (let host = 1; host <= 8; host++) await guess(owner.username, 1, from(`198.51.100.${host}`))
  expect(await statusOf(owner.username, PASSWORD, from('198.51.100.99'))).toBe(429)
  expect(await statusOf(owner.username, PASSWORD, other.client)).toBe(429)
  expect(await statusOf(owner.email, PASSWORD, owner.client)).toBe(200)
})

test('one address cannot try every account, and good logons do not count against it', async () => {
  const { username } = await register(portal)
  for (let count = 0; count < 14; count++)
    expect(await statusOf(username, PASSWORD, from('192.0.2.1'))).toBe(200)
  for (let count = 0; count < 12; count++) expect(await guess(`name${count}`, 1)).toEqual([422])
  expect(await guess('one more', 1)).toEqual([429])
})

test('an IPv6 /64 counts as one address', async () => {
  for (let host = 1; host <= 3; host++) await guess('six', 1, from(`2001:db8::${host}`))
  expect(await guess('six', 1, from('2001:db8::ffff'))).toEqual([429])
  expect(await guess('six', 1, from('2001:db8:0:1::1'))).toEqual([422])
})

test('a forwarding header counts only from a trusted proxy', async () => {
  await guess('proxied', 3)
  expect(await guess('proxied', 1, from('192.0.2.1', { 'x-forwarded-for': '192.0.2.9' }))).toEqual([
    429,
  ])
  expect(
    await guess('proxied', 1, from('10.0.0.1', { 'x-forwarded-for': '192.0.2.9, 192.0.2.1' })),
  ).toEqual([429])
  expect(await guess('proxied', 1, from('10.0.0.1', { 'x-forwarded-for': '192.0.2.9' }))).toEqual([
    422,
  ])
  expect(portal.log.join()).toContain('TRUSTED_PROXIES')
})

test('the current password cannot be guessed through changepw either', async () => {
  const { client } = await register(portal)
  for (let count = 0; count < 3; count++) await changePassword(client, 'a guess')
  expect((await changePassword(client)).status).toBe(429)
})

test('registering is throttled by address', async () => {
  for (let count = 0; count < 4; count++) await register(portal)
  expect((await tryToRegister(portal)).page.status).toBe(429)
  await register(portal, {}, from('192.0.2.7'))
})

test('reset mails are throttled alike for known and unknown names, and capped for the account', async () => {
  const { username, email } = await register(portal)
  const ask = async (name) => (await portal.client().post('emailpw', { username: name })).status
  for (const name of [username, 'nobody']) {
    expect([await ask(name), await ask(name), await ask(name)]).toEqual([200, 200, 429])
  }
  expect(await ask(email)).toBe(200)
  expect((await portal.mail(email)).filter(({ link }) => link.includes('resetpw'))).toHaveLength(2)
})

test('with the default limits, a classroom behind one address registers, mistypes and logs on', async () => {
  const school = await openSite()
  const pupil = async () => {
    const { username } = await register(school)
    await tryToLogOn(school, username, 'a slip')
    await tryToLogOn(school, username, 'another slip')
    await school.client().post('emailpw', { username })
    return (await tryToLogOn(school, username)).isIn
  }
  expect(await Promise.all(Array.from({ length: 40 }, pupil))).not.toContain(false)
})
