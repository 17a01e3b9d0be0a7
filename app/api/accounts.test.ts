import { sql } from 'drizzle-orm'
import { beforeEach, describe, expect, test } from 'vitest'
import {
  changePassword,
  isLoggedOn,
  NEW_PASSWORD,
  PASSWORD,
  register,
  resetLink,
  tryToLogOn,
  tryToRegister,
} from '../../test/support/people.ts'
import { openSite } from '../../test/support/sites.ts'

let vetoed = ''
const hook =
  (name) =>
  async ({ db, user }) => {
    await db.execute(sql`insert into calls values (${name}, ${user.username})`)
    return vetoed === name ? 'Not now.' : undefined
  }
const portal = await openSite({
  files: {
    'db/migrations/1.sql':
      'create table calls (hook text, name text); create table loans (borrower integer references portico.users)',
  },
  config: {
    fields: { age: { label: 'Age', type: 'number' }, level: { label: 'Level', adminOnly: true } },
    hooks: Object.fromEntries(
      ['register', 'logon', 'logoff', 'passwordChange', 'delete'].map((name) => [name, hook(name)]),
    ),
  },
})
const { accounts, audit, db } = portal
const make = async (username, more) =>
  (await accounts.create({ username, password: PASSWORD, ...more })).user
const eventsOf = async ({ id }) =>
  (await audit.list({ subjectId: id })).map(({ event }) => event).reverse()
beforeEach(() => {
  vetoed = ''
})

test('create returns every failure, and makes nothing', async () => {
  const outcome = await accounts.create({
    username: 'a@b',
    email: 'x',
    password: 'short',
    fields: { age: 'old' },
    groups: ['<b>'],
  })
  expect(Object.keys(outcome.errors)).toEqual(['username', 'email', 'password', 'age', 'groups'])
  expect(await accounts.count()).toBe(0)
})

test('an account with no password is locked until one is set, which touches no session', async () => {
  const { user } = await accounts.create({ username: 'locked', fields: { level: 'gold', age: 7 } })
  expect(user).toMatchObject({
    email: null,
    passwordChangedAt: null,
    fields: { level: 'gold', age: 7 },
  })
  expect([
    await accounts.checkPassword(user, ''),
    (await tryToLogOn(portal, 'locked')).isIn,
  ]).toEqual([false, false])
  await accounts.setPassword(user, PASSWORD)
  const { client } = await tryToLogOn(portal, 'locked')
  await accounts.setPassword(user, NEW_PASSWORD)
  expect([
    await accounts.checkPassword(user, NEW_PASSWORD),
    await accounts.checkPassword(user, PASSWORD),
  ]).toEqual([true, false])
  expect(await isLoggedOn(client)).toBe(true)
})

test('find, search, count and paging', async () => {
  for (const name of ['pg_b', 'PG_a', 'pgxc'])
    await make(name, { email: `${name}@paging.example`, groups: ['Pages'] })
  const names = async (query) => (await accounts.list(query)).map(String)
  expect(await names({ search: 'G_' })).toEqual(['PG_a', 'pg_b'])
  expect(await names({ search: '@PAGING', order: 'newest', limit: 2, offset: 1 })).toEqual([
    'PG_a',
    'pg_b',
  ])
  expect([await accounts.count({ search: '%' }), await accounts.groups.count('PAGES')]).toEqual([
    0, 3,
  ])
  const [first] = await accounts.groups.members('pages')
  for (const key of [first.id, 'pg_A', 'pg_a@paging.example'])
    expect((await accounts.find(key)).id).toBe(first.id)
  for (const key of [0, 1e12, Number.NaN, '', 'anonymous'])
    expect(await accounts.find(key)).toBeUndefined()
})

test('update and rename check what changes, end old links and tell the old address', async () => {
  const person = await register(portal)
  const [user, link] = [await person.client.user(), await resetLink(portal, person)]
  expect((await accounts.rename(user, 'LOCKED')).errors).toEqual({
    username: ['This user name is taken.'],
  })
  expect((await accounts.update(user, { username: 'lost', groups: ['nope'] })).errors).toEqual({
    groups: ['There is no group "nope".'],
  })
  const { user: after } = await accounts.update(user, { email: null, fields: { age: 9 } })
  expect(after).toMatchObject({
    username: person.username,
    email: null,
    emailVerified: false,
    fields: { age: 9 },
  })
  expect((await portal.client().open(link)).text).toContain('This link no longer works')
  expect((await portal.mail(person.email)).at(-1).text).toContain('no longer has an email')

  const named = await make('own@example.org', { email: 'own@example.org' })
  expect(Object.keys((await accounts.update(named, { email: null })).errors)).toEqual(['username'])
})

test('suspension and deletion bite on the very next request', async () => {
  const person = await register(portal)
  const [user, link] = [await person.client.user(), await resetLink(portal, person)]
  await accounts.suspend(user)
  expect(await isLoggedOn(person.client)).toBe(false)
  expect((await tryToLogOn(portal, person.username)).page.messages).toEqual([
    'This account is suspended.',
  ])
  expect((await tryToLogOn(portal, person.username, 'a guess')).page.text).not.toContain(
    'suspended',
  )
  expect((await portal.client().open(link)).text).toContain('This link no longer works')

  await accounts.unsuspend(user)
  expect(await isLoggedOn(person.client)).toBe(false)
  const { client } = await tryToLogOn(portal, person.username)
  await accounts.delete(user)
  expect(await isLoggedOn(client)).toBe(false)
  expect(await eventsOf(user)).toEqual([
    'register',
    'logon',
    'password.request',
    'account.suspend',
    'logon.refuse',
    'logon.fail',
    'account.unsuspend',
    'logon',
    'account.delete',
  ])
})

test("an account that the site's rows hold on to is not deleted, with a clear message", async () => {
  const user = await make('borrower')
  await db.execute(sql`insert into loans values (${user.id})`)
  expect((await accounts.delete(user)).errors.form[0]).toContain('other records refer to it')
  expect(await eventsOf(user)).toEqual(['account.create'])
})

describe('hooks', () => {
  const callsFor = async (name) =>
    (await db.execute(sql`select hook from calls where name = ${name}`)).map((row) => row.hook)

  test('each runs with its change', async () => {
    const { client, username } = await register(portal)
    const user = await client.user()
    await changePassword(client)
    await client.post('logoff')
    await accounts.delete(user)
    expect(await callsFor(username)).toEqual([
      'register',
      'logon',
      'passwordChange',
      'logoff',
      'delete',
    ])
  })

  test('a veto undoes a registration, its mail and the writes of the hook', async () => {
    vetoed = 'register'
    const { page, username, email } = await tryToRegister(portal)
    expect([page.status, page.messages]).toEqual([422, ['Not now.']])
    expect([
      await accounts.find(username),
      await callsFor(username),
      await portal.mail(email),
    ]).toEqual([undefined, [], []])
  })

  test.each([
    ['logon', ({ username }) => portal.client().post('logon', { username, password: PASSWORD })],
    ['logoff', ({ client }) => client.post('logoff')],
    ['passwordChange', ({ client }) => changePassword(client)],
    ['delete', ({ client }) => client.post('account/delete', { current_password: PASSWORD })],
  ])('a veto stops %s', async (name, attempt) => {
    const person = await register(portal)
    vetoed = name
    expect((await attempt(person)).messages).toEqual(['Not now.'])
    expect(await callsFor(person.username)).toEqual(['register', 'logon'])
    expect(await accounts.checkPassword(await person.client.user(), PASSWORD)).toBe(true)
  })
})

describe('the last active administrator', () => {
  const removals = {
    suspend: (user) => accounts.suspend(user),
    delete: (user) => accounts.delete(user),
    leave: (user) => accounts.groups.leave('admin', user),
    update: (user) => accounts.update(user, { groups: [] }),
  }
  const active = () => accounts.list({ group: 'admin', status: 'active' })

  test('cannot be removed, demoted or suspended, and nor can the group', async () => {
    const ada = await make('ada', { groups: ['admin'] })
    await accounts.suspend(await make('resting', { groups: ['admin'] }))
    for (const remove of Object.values(removals))
      expect((await remove(ada)).errors.form[0]).toContain('ada is the last administrator')
    expect((await accounts.groups.remove('Admin')).ok).toBe(false)
    expect((await active()).map(String)).toEqual(['ada'])
  })

  test('not even by two requests at once', async () => {
    for (const [one, first] of Object.entries(removals)) {
      for (const [other, second] of Object.entries(removals)) {
        await make(`${one}-${other}`, { groups: ['admin'], password: undefined })
        const [a, b] = await active()
        const outcomes = await Promise.all([first(a), second(b)])
        expect(outcomes.filter(({ ok }) => ok)).toHaveLength(1)
        expect(await active()).toHaveLength(1)
      }
    }
  })
})

test('the audit log says who, to whom, what, when and from where, and never a typed name', async () => {
  const { username } = await register(portal)
  const client = portal.client({ address: '192.0.2.5' })
  await tryToLogOn(portal, 'my password by mistake', 'x', client)
  await tryToLogOn(portal, username, PASSWORD, client)
  await client.post('profile', { age: 41 })
  const [update, logon, failure] = await audit.list()
  expect(failure).toMatchObject({
    event: 'logon.fail',
    subjectName: null,
    address: '192.0.2.5',
    details: {},
  })
  expect(logon).toMatchObject({
    event: 'logon',
    actorName: username,
    subjectName: username,
    at: expect.any(Date),
  })
  expect(update).toMatchObject({ event: 'account.update', details: { fields: ['age'] } })
})
