import { hash } from 'node:crypto'
import { sql } from 'drizzle-orm'
import { proxyHeader, tableSource } from 'portico'
import { expect, test } from 'vitest'
import {
  changePassword,
  isLoggedOn,
  NEW_PASSWORD,
  PASSWORD,
  register,
  resetLink,
  setPassword,
  tryToLogOn,
  tryToRegister,
} from '../../../test/support/people.ts'
import { openSite } from '../../../test/support/sites.ts'

const md5 = (text) => hash('md5', text)
const columns = {
  table: 'people',
  id: 'id',
  username: 'user',
  password: 'passw',
  email: 'email',
  fields: { age: 'age', city: 'city' },
  scheme: 'md5',
}

async function openOn(options, config, width = 80) {
  const portal = await openSite({
    config: {
      fields: { age: { label: 'Age', type: 'number' }, city: { label: 'City' } },
      sources: [tableSource({ ...columns, ...options })],
      ...config,
    },
    env: { TRUSTED_PROXIES: '10.0.0.1' },
    files: {
      'app/peppered.ts': `export const matches = (password, hash) => password === 'peppered' && hash.endsWith('aaaa')`,
      'db/migrations/0001_people.sql': `create table people (id serial primary key, "user" varchar(12) not null, passw varchar(${width}) not null, email text, age int, city text not null default '')`,
    },
  })
  const add = (name) =>
    portal.db.execute(
      sql`insert into people ("user", passw, email, age) values (${name}, ${md5('old')}, ${`${name}@example.org`}, 30)`,
    )
  const row = async (name) =>
    (await portal.db.execute(sql`select * from people where "user" = ${name}`))[0]
  return { portal, add, row }
}

const { portal, add, row } = await openOn()

test('the first logon makes a linked account, and the hash stays as it is', async () => {
  await add('Ann')
  expect((await tryToLogOn(portal, 'ann', 'wrong')).isIn).toBe(false)
  expect(await portal.accounts.find('ann')).toBeUndefined()
  expect((await tryToLogOn(portal, 'ann@example.org', 'old')).isIn).toBe(true)
  expect(await portal.accounts.find('ann')).toMatchObject({ username: 'Ann', fields: { age: 30 } })
  expect((await row('Ann')).passw).toBe(md5('old'))
})

test('register, profile, changepw and resetpw write to the table', async () => {
  const person = await register(portal, { username: 'bo', age: '41' })
  expect(await row('bo')).toMatchObject({ passw: md5(PASSWORD), email: person.email, age: 41 })
  await person.client.post('profile', { age: '42' })
  await changePassword(person.client)
  expect(await row('bo')).toMatchObject({ passw: md5(NEW_PASSWORD), age: 42 })

  await add('forgot')
  const link = await resetLink(portal, { username: 'forgot', email: 'forgot@example.org' })
  await setPassword(await portal.client().open(link))
  expect((await row('forgot')).passw).toBe(md5(NEW_PASSWORD))
})

test('a name in the table is taken, and what the table refuses is a form error', async () => {
  await add('unseen')
  await portal.db.execute(sql`insert into people ("user", passw) values ('locked', '!')`)
  expect((await tryToRegister(portal, { username: 'locked' })).page.text).toContain('is taken')
  expect((await tryToRegister(portal, { username: 'UNSEEN' })).page.text).toContain('is taken')
  const { page } = await tryToRegister(portal, { username: 'longer-than-the-column' })
  expect(page.status).toBe(422)
  expect(await portal.accounts.find('longer-than-the-column')).toBeUndefined()
})

test('changes in the table arrive, and a removed row is out within the interval', async () => {
  await add('cy')
  const { client } = await tryToLogOn(portal, 'cy', 'old')
  expect((await portal.accounts.delete(await client.user())).ok).toBe(false)
  await portal.db.execute(sql`update people set "user" = 'cyd', age = 31 where "user" = 'cy'`)
  portal.advance(61)
  expect((await client.open('profile')).text).toContain('logged on as cyd')
  await portal.db.execute(sql`delete from people where "user" = 'cyd'`)
  expect((await tryToLogOn(portal, 'cyd', 'old')).isIn).toBe(false)
  portal.advance(61)
  expect(await isLoggedOn(client)).toBe(false)

  await add('cyd')
  const heir = await tryToLogOn(portal, 'cyd', 'old')
  expect(heir.isIn).toBe(false)
  expect(heir.page.text).toContain('same name or email')
})

test('a reset link dies when the table gets another email', async () => {
  await add('moved')
  const link = await resetLink(portal, { username: 'moved', email: 'moved@example.org' })
  await portal.db.execute(sql`update people set email = 'new@example.org' where "user" = 'moved'`)
  await setPassword(await portal.client().open(link))
  expect((await row('moved')).passw).toBe(md5('old'))
})

test('suspension and throttles hold', async () => {
  await add('di')
  await portal.accounts.suspend(await (await tryToLogOn(portal, 'di', 'old')).client.user())
  expect((await tryToLogOn(portal, 'di', 'old')).page.text).toContain('suspended')
  await add('ed')
  for (let count = 0; count < 10; count++) await tryToLogOn(portal, 'ed', 'wrong')
  expect((await tryToLogOn(portal, 'ed', 'old')).page.status).toBe(429)
})

test('with upgrade the table gets bcrypt, and a declined registration leaves no row', async () => {
  const site = await openOn({ upgrade: true }, { registration: { mode: 'approve' } })
  await site.add('fay')
  await tryToLogOn(site.portal, 'fay', 'old')
  expect((await site.row('fay')).passw).toMatch(/^\$2b\$/)
  expect((await tryToLogOn(site.portal, 'fay', 'old')).isIn).toBe(true)
  await tryToRegister(site.portal, { username: 'gus' })
  expect(await site.row('gus')).toBeDefined()
  await site.portal.accounts.decline(await site.portal.accounts.find('gus'))
  expect(await site.row('gus')).toBeUndefined()
})

test.each([
  [{ password: 'pasw' }, 'has no column "pasw"'],
  [{ table: 'folk' }, 'is not in the database'],
  [{ scheme: 'des-crypt' }, 'Set upgrade: true'],
  [{ upgrade: true }, 'holds 32 characters'],
])('%o is reported at start', async (options, message) => {
  await expect(openOn(options, {}, 32)).rejects.toThrow(message)
})

test("a name with @ logs on, and the table's email is the account's", async () => {
  await portal.db.execute(
    sql`insert into people ("user", passw, email) values ('bob@old.org', ${md5('old')}, 'bob@new.org')`,
  )
  const { client } = await tryToLogOn(portal, 'bob@old.org', 'old')
  expect((await client.user()).email).toBe('bob@new.org')
})

test("a password that the scheme would cut is refused, and a table's email proves no identity", async () => {
  const site = await openOn({ scheme: 'cgi-portal-md5' }, { identify: proxyHeader('x-user') })
  const { page } = await tryToRegister(site.portal, { password: '<my long secret phrase>' })
  expect(page.text).toContain('cannot be stored')
  await site.add('ida')
  const open = (name) =>
    site.portal.client({ address: '10.0.0.1', headers: { 'x-user': name } }).open('profile')
  expect([(await open('ida@example.org')).status, (await open('ida')).status]).toEqual([403, 200])
})

test("an upgraded hash is told from one in a site's scheme that looks the same", async () => {
  const site = await openOn(
    { scheme: 'peppered', upgrade: true },
    { passwords: { schemes: { peppered: 'app/peppered.ts' } } },
  )
  const old = `$2b$04$${'a'.repeat(53)}`
  await site.portal.db.execute(sql`insert into people ("user", passw) values ('jo', ${old})`)
  expect((await tryToLogOn(site.portal, 'jo', 'peppered')).isIn).toBe(true)
  expect((await site.row('jo')).passw).not.toBe(old)
  expect((await tryToLogOn(site.portal, 'jo', 'peppered')).isIn).toBe(true)
})

test.each(['none', 'plain'])('with the scheme %s, a hash is never a password', async (scheme) => {
  const { portal: site } = await openOn({ scheme })
  const opens = async (name, cell, typed = cell) => {
    await site.db.execute(sql`insert into people ("user", passw) values (${name}, ${cell})`)
    return (await tryToLogOn(site, name, typed)).isIn
  }
  expect(await opens('des', 'rTVw1l0V60eLY')).toBe(false)
  expect(await opens('phpass', '$P$BQ2fRkT0a9sLx1mZc7VdE4hYw8NuJo.')).toBe(false)
  expect(await opens('digest', md5('old'))).toBe(false)
  expect(await opens('locked', `!{SHA}${hash('sha1', 'old', 'base64')}`, 'old')).toBe(false)
  expect(await opens('clear', 'pa$$word')).toBe(true)
  expect((await tryToRegister(site, { password: md5('new') })).page.text).toContain('be stored')
})
