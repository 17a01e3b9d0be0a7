// What docs/security.md claims of the built-ins as a whole.
import { expect, test } from 'vitest'
import { confirm } from '../test/support/authenticator-app.ts'
import {
  isLoggedOn,
  PASSWORD,
  register,
  resetLink,
  sessionCookie,
  tryToLogOn,
  tryToRegister,
} from '../test/support/people.ts'
import { openSite } from '../test/support/sites.ts'

const portal = await openSite({
  config: {
    passwords: { verifiers: [(text) => (/regatta/i.test(text) ? 'Too easy here.' : undefined)] },
  },
})
const accountsAtStart = await portal.accounts.count()

test('a new site has no account', () => {
  expect(accountsAtStart).toBe(0)
})

test("a site's own words are refused in passwords", async () => {
  const { page } = await tryToRegister(portal, { password: 'the REGATTA is on friday' })
  expect(page.errors).toEqual({ password: ['Too easy here.'] })
})

test('every password input is masked', async () => {
  const person = await register(portal)
  const admin = await portal.logon('ada', { password: PASSWORD, groups: ['admin'] })
  const pages = await Promise.all([
    ...['logon', 'register', await resetLink(portal, person)].map((target) =>
      portal.client().open(target),
    ),
    ...['profile', 'changepw', 'confirm', 'account/delete', 'admin/users/new'].map((name) =>
      admin.open(name),
    ),
  ])
  for (const page of pages) {
    expect(page.texts('input[name*=password]')).not.toEqual([])
    expect(page.texts('input[name*=password]:not([type=password])')).toEqual([])
  }
})

test("every member's page has a way to log off, error pages too", async () => {
  const { client } = await register(portal)
  for (const name of ['home', 'profile', 'account/security', 'admin', 'nope'])
    expect((await client.open(name)).texts('header button')).toEqual(['Log off'])
})

test('each logon and each confirmation gives a new token of 256 bits, and ends the old one', async () => {
  const { client, username } = await register(portal)
  const first = sessionCookie(client)
  await confirm(client)
  const second = sessionCookie(client)
  await client.post('logoff')
  await tryToLogOn(portal, username, PASSWORD, client)
  const tokens = [first, second, sessionCookie(client)].map(([, token]) => token)
  expect(new Set(tokens).size).toBe(3)
  for (const token of tokens) expect(Buffer.from(token, 'base64url')).toHaveLength(32)

  const before = portal.client()
  before.cookies.set(...sessionCookie(client))
  await confirm(client)
  expect([await isLoggedOn(before), await isLoggedOn(client)]).toEqual([false, true])
})

test("everybody's sessions can be ended at once", async () => {
  const people = [await register(portal), await register(portal)]
  await portal.accounts.sessions.endForEveryone()
  for (const { client } of people) expect(await isLoggedOn(client)).toBe(false)
})

test('a password does not expire', async () => {
  const { username } = await register(portal)
  portal.advance(10 * 365 * 86_400)
  expect((await tryToLogOn(portal, username)).page.action).toBe('home')
})
