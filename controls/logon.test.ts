import bcrypt from 'bcryptjs'
import { sql } from 'drizzle-orm'
import { expect, test } from 'vitest'
import {
  isLoggedOn,
  PASSWORD,
  register,
  sessionCookie,
  tryToLogOn,
} from '../test/support/people.ts'
import { openSite } from '../test/support/sites.ts'

const portal = await openSite({ config: { passwords: { cost: 5 } } })
await register(portal, { username: 'Mara', email: 'mara@example.org' })
const credentials = { 'User name or email': 'Mara', Password: PASSWORD }
const passwordOf = async (name) =>
  (
    await portal.db.execute(
      sql`select p.*, password_changed_at as changed_at from portico.passwords p join portico.users u on u.id = user_id where username = ${name}`,
    )
  )[0]

test.each(['mara ', 'MARA@Example.org'])(
  '%j opens the account that is shown as Mara',
  async (name) => {
    const { page } = await tryToLogOn(portal, name)
    expect(page.text).toContain('Welcome, Mara')
  },
)

test('a wrong password and an unknown name get the same answer', async () => {
  const wrong = await tryToLogOn(portal, 'Mara', 'not the password')
  const unknown = await tryToLogOn(portal, 'Nemo', 'not the password')
  expect(wrong.page.status).toBe(422)
  expect(wrong.page.messages).toEqual(['The name or the password is wrong.'])
  expect(wrong.isIn).toBe(false)
  expect([unknown.page.status, unknown.page.text]).toEqual([wrong.page.status, wrong.page.text])
})

test('a password in the query is not read', async () => {
  const client = portal.client()
  expect((await client.post('logon', {}, { username: 'Mara', password: PASSWORD })).status).toBe(
    422,
  )
  await client.open('logon', { username: 'Mara', password: PASSWORD, Submit: 1 })
  expect(await isLoggedOn(client)).toBe(false)
})

test('a deep link survives a mistyped password, query intact', async () => {
  const form = await portal.client().open('/?action=profile&tab=a%26b&x=1')
  const again = await form.submit('Log on', { ...credentials, Password: 'a slip' })
  const landed = await again.submit('Log on', credentials)
  expect(landed.url.search).toBe('?action=profile&tab=a%26b&x=1')
})

test('a deep link survives a detour through registering', async () => {
  const form = await (await portal.client().open('changepw')).click('Create an account')
  const values = {
    username: 'Tom',
    email: 'tom@example.org',
    password: PASSWORD,
    password_confirm: PASSWORD,
  }
  expect((await form.submit('Create account', values)).action).toBe('changepw')
})

test.each([
  'https://elsewhere.example/',
  '//elsewhere.example',
  '/\\elsewhere.example',
  '/.//elsewhere.example',
  'javascript:1',
])('next=%s does not leave the site', async (next) => {
  const page = await portal.client().post('logon', { username: 'Mara', password: PASSWORD, next })
  expect(page.redirects).toEqual(['/?action=home'])
})

test('logon works from two tabs, and from one left open overnight', async () => {
  const client = portal.client()
  const [first, second, third] = [
    await client.open('logon'),
    await client.open('changepw'),
    await client.open('logon'),
  ]
  expect((await first.submit('Log on', credentials)).action).toBe('home')
  expect((await second.submit('Log on', credentials)).action).toBe('changepw')
  portal.advance(16 * 3600)
  expect(await isLoggedOn(client)).toBe(false)
  expect((await third.submit('Log on', credentials)).text).toContain('Welcome, Mara')
})

test('a member who opens logon is sent on', async () => {
  const client = await portal.logon('Mara')
  expect((await client.open('logon')).action).toBe('home')
  expect((await client.open('logon', { next: '/?action=profile' })).action).toBe('profile')
})

test('GET asks about logging off, and POST ends the session for every copy of its cookie', async () => {
  const client = await portal.logon('Mara')
  const copy = portal.client()
  copy.cookies.set(...sessionCookie(client))
  const question = await client.open('logoff', { Submit: 1 })
  expect(await isLoggedOn(copy)).toBe(true)
  const after = await question.submit('Log off')
  expect([after.action, after.messages]).toEqual(['logon', ['You are logged off.']])
  expect(await isLoggedOn(copy)).toBe(false)
})

test('a short password is stored as plain bcrypt, with its scheme', async () => {
  const { scheme, hash } = await passwordOf('Mara')
  expect([scheme, hash.slice(0, 7)]).toEqual(['bcrypt', '$2b$05$'])
  expect(bcrypt.compareSync(PASSWORD, hash)).toBe(true)
})

test('a weaker hash is replaced at logon, which is no change of password', async () => {
  const { username, client } = await register(portal)
  const before = await passwordOf(username)
  await portal.db.execute(
    sql`update portico.passwords set hash = ${bcrypt.hashSync(PASSWORD, 4)} where user_id = ${before.user_id}`,
  )
  await tryToLogOn(portal, username, 'not the password')
  expect((await passwordOf(username)).hash).toMatch(/^\$2b\$04/)
  expect((await tryToLogOn(portal, username)).isIn).toBe(true)
  expect(await passwordOf(username)).toMatchObject({
    hash: expect.stringMatching(/^\$2b\$05/),
    changed_at: before.changed_at,
  })
  expect(await isLoggedOn(client)).toBe(true)
})

test('every password form helps a password manager, and sets no maxlength', async () => {
  const member = await portal.logon('Mara')
  const { email } = await register(portal)
  await portal.client().post('emailpw', { username: email })
  const links = (await portal.mail(email)).map(({ link }) => link)
  const pages = await Promise.all([
    ...['logon', 'register', ...links].map((target) => portal.client().open(target)),
    ...['profile', 'changepw'].map((target) => member.open(target)),
  ])
  expect(pages).toHaveLength(6)
  for (const page of pages) {
    expect(page.texts('form input[autocomplete=username]')).toHaveLength(1)
    expect(page.texts('input[type=password]')).not.toHaveLength(0)
    expect(page.texts('input[type=password]:not([autocomplete$=-password]), [maxlength]')).toEqual(
      [],
    )
  }
})

test('logon works from either of two tabs that opened together on a first visit', async () => {
  for (const which of [0, 1]) {
    const client = portal.client()
    const tabs = await Promise.all([client.open('logon'), client.open('logon')])
    expect((await tabs[which].submit('Log on', credentials)).action).toBe('home')
  }
})

test('a late request with an old cookie does not undo a new logon', async () => {
  const client = await portal.logon('Mara')
  const old = sessionCookie(client).join('=')
  await client.post('logoff')
  await tryToLogOn(portal, 'Mara', PASSWORD, client)
  await client.fetch('home', { headers: { cookie: old } })
  expect(await isLoggedOn(client)).toBe(true)
  expect((await client.open('/nope')).text).toContain('Log off')
})
