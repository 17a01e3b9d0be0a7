import { hash } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { sql } from 'drizzle-orm'
import { beforeEach, expect, test } from 'vitest'
import { tryToLogOn } from '../../../test/support/people.ts'
import { openSite, repository } from '../../../test/support/sites.ts'
import { decodeEntities } from './entities.ts'
import { splitName } from './split-name.ts'

const portal = await openSite({
  config: { fields: { first_name: { label: 'First name' }, last_name: { label: 'Last name' } } },
})
const { accounts } = portal
const MD5 = hash('md5', 'old')
const bring = async (...lines) => (await accounts.import(Buffer.from(lines.join('\n')))).report
const fixture = (name) => readFileSync(join(repository, 'test/fixtures/systems', name), 'utf8')
const getsIn = async (name, password) => (await tryToLogOn(portal, name, password)).isIn
beforeEach(async () => void (await portal.db.execute(sql`delete from portico.users`)))

test("Django's unusable password shuts nobody out, and opens nothing", async () => {
  const unusable = `!${'AbCd'.repeat(10)}`
  await bring(
    'username,password,is_active,is_superuser,date_joined',
    `asa,${unusable},1,0,`,
    'bo,!,1,0,',
    `cy,${unusable},0,0,`,
  )
  expect(await accounts.list()).toMatchObject(
    ['active', 'active', 'suspended'].map((status) => ({ status, hasPassword: false })),
  )
  expect(await getsIn('asa', unusable)).toBe(false)
})

test("a known system's name with @ gives way to the address", async () => {
  const rows = [`old@example.org,${MD5},new@example.org,0`, `kim@home,${MD5},kim@example.org,0`]
  const report = await bring('user_login,user_pass,user_email,user_status', ...rows)
  expect(report.notes[0]).toContain('is not their address: 2. Their lines: 2, 3.')
  expect((await accounts.list()).map(String)).toEqual(['kim@example.org', 'new@example.org'])
  expect(await getsIn('new@example.org', 'old')).toBe(true)
  expect((await bring('username,email', 'al@home,al@example.org')).problems).toHaveLength(1)
})

test('entities are decoded for phpBB and WordPress, and for no plain file', async () => {
  await bring('username,user_password,user_type', `"Tom &amp; Jerry",${MD5},0`)
  expect(await getsIn('Tom & Jerry', 'old')).toBe(true)
  await bring(fixture('wordpress.sql').replaceAll('van Dijk', 'O&#039;Dijk'))
  expect((await accounts.find('asa')).fields.last_name).toBe("O'Dijk")
  await bring('username,email', '"a&amp;b",')
  expect(await accounts.find('a&amp;b')).toBeTruthy()
  expect(decodeEntities('&amp;lt; &#xE5; &#9999999; &#0;')).toBe('&lt; å &#9999999; &#0;')
})

test("Spring's {noop} is clear text, and LDAP's {SASL} is no password", async () => {
  await bring('username,password,enabled', 'asa,{noop}plain one,1', 'bo,{noop},1')
  await bring('dn: uid=cy', 'uid: cy', 'userPassword: {SASL}cy@EXAMPLE.ORG')
  expect(await accounts.list()).toMatchObject(
    [true, false, false].map((hasPassword) => ({ status: 'active', hasPassword })),
  )
  expect([await getsIn('asa', '{noop}plain one'), await getsIn('asa', 'plain one')]).toEqual([
    false,
    true,
  ])
})

test.each([
  ['Vance, Tobias', 'Tobias', 'Vance'],
  ['van Dijk,Åsa Maria', 'Åsa Maria', 'van Dijk'],
  ['Tobias Vance, Jr.', 'Tobias', 'Vance, Jr.'],
  ['Vance, Tobias, PhD', 'Tobias', 'Vance, PhD'],
  ['Cher', 'Cher', ''],
])('%s is split', (whole, first, last) => expect(splitName(whole)).toEqual({ first, last }))

test("Keycloak's realm roles and its demand for a new password arrive", async () => {
  const realm = JSON.parse(fixture('keycloak.json'))
  Object.assign(
    realm.users.find(({ username }) => username === 'asa'),
    { realmRoles: ['default-roles-club', 'editor'], requiredActions: ['UPDATE_PASSWORD'] },
  )
  const report = await bring(JSON.stringify(realm))
  expect(report.notes).toContain('People who must choose a new password when they log on: 1.')
  expect(report.leftOut).not.toContain('realmRoles')
  expect((await accounts.list()).slice(0, 2)).toMatchObject([
    { groups: ['choir', 'editor'], mustChangePassword: true },
    { groups: [], mustChangePassword: false },
  ])
})

test.each([
  "INSERT INTO users SET username = 'bo';",
  "INSERT\u00a0INTO users (username) VALUES ('bo');",
])('%s is not passed over in silence', async (statement) => {
  const first = "INSERT INTO users (username) VALUES ('asa');\n"
  const outcome = await accounts.import(Buffer.from(first + statement))
  expect(outcome.errors.file[0]).toContain('on line 2')
  expect((await bring(first + statement.replace('users', 'posts'))).added).toBe(1)
})

test('spaces at the ends of its lines do not hide the people of a directory', async () => {
  const report = await bring(fixture('ldap.ldif').replaceAll('\n', ' \n'))
  expect(report).toMatchObject({ added: 3, notActive: 1, withoutPassword: 0 })
  expect((await accounts.find('asa')).groups).toEqual(['choir'])
})
