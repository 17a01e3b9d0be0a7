import { sql } from 'drizzle-orm'
import { group } from 'portico'
import { expect, test } from 'vitest'
import { codeAt, confirm, setUpApp } from '../../test/support/authenticator-app.ts'
import {
  changePassword,
  isLoggedOn,
  NEW_PASSWORD,
  PASSWORD,
  resetLink,
  setPassword,
  tryToLogOn,
} from '../../test/support/people.ts'
import { control, openSite, PUBLIC, script } from '../../test/support/sites.ts'

const portal = await openSite({
  config: {
    totp: { requiredFor: group('staff') },
    conditions: [{ isMet: ({ user }) => user.username !== 'held', divert: 'profile' }],
    logon: { keepPassword: true },
  },
  files: {
    'actions/kept.ts': script(`this.json(this.session.getSealed('password'))`),
    'controls/own-logon.ts': control(
      `await this.logon(await this.accounts.find(this.input.get('name'))); await this.audit.record('ran.on')`,
      PUBLIC,
    ),
  },
})
const WRONG = { code: ['This code is wrong, or was already used.'] }

async function member(username, account) {
  const client = await portal.logon(username, { password: PASSWORD, ...account })
  return { username, email: `${username}@example.org`, client, ...(await setUpApp(portal, client)) }
}
const giveCode = async ({ username }, code) => {
  const { page, client } = await tryToLogOn(portal, username)
  return { client, page: await page.submit('Log on', { code }) }
}

test('an app counts only once a code has confirmed it, and then ends the other sessions', async () => {
  const [client, other] = [
    await portal.logon('ann', { password: PASSWORD }),
    await portal.logon('ann'),
  ]
  expect((await client.open('account/totp')).action).toBe('confirm')
  await confirm(client)
  const setup = await client.open('account/totp')
  const refused = await setup.submit('Turn on', { Code: '000000' })
  expect([refused.errors, refused.texts('.secret')]).toEqual([WRONG, setup.texts('.secret')])
  expect((await tryToLogOn(portal, 'ann')).isIn).toBe(true)

  const { recoveryCodes } = await setUpApp(portal, client)
  expect([await isLoggedOn(client), await isLoggedOn(other)]).toEqual([true, false])
  expect((await client.open('account/totp')).text).not.toContain(recoveryCodes[0])
  expect((await portal.mail('ann@example.org')).at(-1).text).toContain(
    'An authenticator app was set up',
  )
})

test('neither the secret nor a recovery code can be read in the database', async () => {
  const { secret, recoveryCodes } = await member('bo')
  const tables = await portal.db.execute(
    sql`select query_to_xml('select * from portico.' || tablename, false, false, '')::text as rows from pg_tables where schemaname = 'portico'`,
  )
  const stored = JSON.stringify(tables)
  expect(stored).toContain('bo@example.org')
  for (const text of [secret, recoveryCodes[0], recoveryCodes[0].replaceAll('-', '')])
    expect(stored).not.toContain(text)
})

test('the logon goes on after the code, with its deep link, "remember me" and sealed values', async () => {
  const person = await member('cy')
  const client = portal.client()
  const form = await client.open('kept', { a: 1 })
  const asked = await form.submit('Log on', { username: 'cy', password: PASSWORD, remember: true })
  const mistyped = await asked.submit('Log on', { Code: '12345' })
  expect([mistyped.status, (await client.user()).isAnonymous]).toEqual([422, true])
  const page = await mistyped.submit('Log on', { Code: person.nextCode() })
  expect([page.url.search, JSON.parse(page.body)]).toEqual(['?action=kept&a=1', PASSWORD])
  portal.advance(2 * 86_400)
  expect(await isLoggedOn(client)).toBe(true)
})

test('no code is accepted twice: not the first, not an earlier one, and not by two at once', async () => {
  const person = await member('di')
  expect((await giveCode(person, person.firstCode)).page.errors).toEqual(WRONG)
  const [earlier, code] = [person.nextCode(), person.nextCode()]
  const both = await Promise.all([giveCode(person, code), giveCode(person, code)])
  expect(both.map(({ page }) => page.status).sort()).toEqual([200, 422])
  expect((await giveCode(person, earlier)).page.errors).toEqual(WRONG)
})

test('a recovery code works once, however it is typed, and new ones replace the old', async () => {
  const person = await member('ed')
  const [first, second, third] = person.recoveryCodes
  expect((await giveCode(person, ` ${first.toUpperCase().replaceAll('-', ' ')}`)).page.action).toBe(
    'home',
  )
  expect((await giveCode(person, first)).page.errors).toEqual(WRONG)
  const status = await person.client.open('account/totp')
  expect(status.text).toContain('You have 9 recovery codes left.')
  const renewed = await status.submit('Make new recovery codes', { Code: second })
  expect((await giveCode(person, third)).page.errors).toEqual(WRONG)
  expect((await giveCode(person, renewed.text.match(/(\w{4}-){5}\w{4}/)[0])).page.action).toBe(
    'home',
  )
})

test('guessing codes is throttled, whatever the address, the password or a reset', async () => {
  const person = await member('flo')
  for (let guess = 0; guess < 10; guess++) {
    const { page } = await tryToLogOn(
      portal,
      'flo',
      PASSWORD,
      portal.client({ address: `10.0.0.${guess}` }),
    )
    expect((await page.submit('Log on', { Code: '00000' })).status).toBe(422)
  }
  await setPassword(await portal.client().open(await resetLink(portal, person)), PASSWORD)
  expect((await giveCode(person, person.nextCode())).page.status).toBe(429)
  expect((await giveCode(person, person.recoveryCodes[0])).page.action).toBe('home')
  portal.advance(3600)
  expect((await giveCode(person, person.nextCode())).page.action).toBe('home')
})

test('a password reset does not skip the code', async () => {
  const person = await member('gil')
  const client = portal.client()
  await setPassword(await client.open(await resetLink(portal, person)))
  const { page, isIn } = await tryToLogOn(portal, 'gil', NEW_PASSWORD, client)
  expect([page.action, isIn]).toEqual(['logon/code', false])
})

test.each([
  ['ten minutes', 'hal', () => portal.advance(601)],
  ['a new password', 'ida', ({ client }) => changePassword(client)],
  ['a suspension', 'jo', async () => portal.accounts.suspend(await portal.accounts.find('jo'))],
])('a logon that waits is ended by %s', async (_, name, change) => {
  const person = await member(name)
  const { page, client } = await tryToLogOn(portal, name)
  await change(person)
  const after = await page.submit('Log on', { Code: person.nextCode() })
  expect([after.action, after.messages]).toEqual([
    'logon',
    ['That took too long. Please log on again.'],
  ])
  expect(await isLoggedOn(client)).toBe(false)
})

test("a site's own logon asks too, ends the old session, and runs none of its later code", async () => {
  await member('kim')
  const client = await portal.logon('somebody')
  expect((await client.post('own-logon', { name: 'kim' })).action).toBe('logon/code')
  expect([
    (await client.user()).isAnonymous,
    await portal.audit.count({ event: 'ran.on' }),
  ]).toEqual([true, 0])
})

test('turning it off takes a code', async () => {
  const { client, nextCode } = await member('lu')
  const status = await client.open('account/totp')
  expect((await status.submit('Turn off', { Code: '00000' })).errors).toEqual(WRONG)
  await status.submit('Turn off', { Code: nextCode() })
  expect((await tryToLogOn(portal, 'lu')).isIn).toBe(true)
})

test('a group that needs it reaches nothing else until it is set up', async () => {
  const client = await portal.logon('max', { password: PASSWORD, groups: ['staff'] })
  expect((await client.post('profile', { language: 'de' })).action).toBe('confirm')
  const setup = await (await client.open('profile', { a: 1 })).submit('Continue', {
    'Your password': PASSWORD,
  })
  const Code = codeAt(setup.texts('.secret')[0].replaceAll(' ', ''), portal.now())
  const page = await (await setup.submit('Turn on', { Code })).submit('I have saved them')
  expect([page.url.search, (await client.user()).language]).toEqual(['?action=profile&a=1', null])
})

test("an administrator clears another's, audited, and never their own", async () => {
  const [{ client }] = [await member('root', { groups: ['admin'] }), await member('ned')]
  const [{ id }, own] = [await portal.accounts.find('ned'), await client.user()]
  portal.advance(600)
  expect((await client.post('admin/users/clear-totp', {}, { id })).action).toBe('confirm')
  const asked = await (await client.open('admin/users/edit', { id })).click(
    'Remove authenticator app',
  )
  await asked.submit('Remove', { 'Your password': PASSWORD })
  expect(await portal.audit.list({ event: 'totp.clear' })).toMatchObject([
    { actorName: 'root', subjectName: 'ned' },
  ])
  expect((await tryToLogOn(portal, 'ned')).isIn).toBe(true)
  await client.post('admin/users/clear-totp', {}, { id: own.id })
  expect((await client.user()).hasTotp).toBe(true)
})

test('a strict site takes only the present code, and wants one wherever it asks for the password', async () => {
  const site = await openSite({ config: { totp: { allowDrift: false, askToConfirm: true } } })
  // To the start of a step, so that none ends while the test runs.
  site.advance(30 - ((site.now().getTime() / 1000) % 30))
  const client = await site.logon('ola', { password: PASSWORD })
  const { nextCode } = await setUpApp(site, client)
  site.advance(600)
  const stale = nextCode()
  const form = { 'Your password': PASSWORD, Code: nextCode() }
  const asked = await client.open('account/passkeys')
  expect((await asked.submit('Continue', { ...form, Code: stale })).errors).toEqual({
    current_code: WRONG.code,
  })
  expect((await asked.submit('Continue', form)).action).toBe('account/passkeys')
  const change = { email: 'new@example.org', current_password: PASSWORD }
  expect((await client.post('profile', change)).errors).toEqual({ current_code: WRONG.code })
  expect((await client.post('profile', { ...change, current_code: nextCode() })).status).toBe(200)
})

test("a site's own condition does not hide the recovery codes", async () => {
  expect((await member('held', { groups: ['staff'] })).recoveryCodes).toHaveLength(10)
})
