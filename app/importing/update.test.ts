import { hash } from 'node:crypto'
import { sql } from 'drizzle-orm'
import { beforeEach, expect, test } from 'vitest'
import { isLoggedOn, NEW_PASSWORD, tryToLogOn } from '../../test/support/people.ts'
import { openSite } from '../../test/support/sites.ts'

const portal = await openSite({ config: { fields: { town: { label: 'Town' } } } })
const { accounts } = portal
const row = (username, more) => ({
  username,
  email: `${username}@example.org`,
  password: 'old',
  town: 'Lund',
  groups: 'choir',
  active: true,
  ...more,
})
async function bring(rows, options = { update: true }) {
  const file = JSON.stringify(
    rows.map((each) => ({ ...each, password: hash('md5', each.password) })),
  )
  const outcome = await accounts.import(Buffer.from(file), { hash: 'md5', ...options })
  return outcome.report ?? outcome.errors
}
const worksFor = (name, password) =>
  accounts.find(name).then((user) => accounts.checkPassword(user, password))
const hashes = () =>
  portal.db.execute(sql`select scheme, hash from portico.passwords order by user_id`)
beforeEach(async () => void (await portal.db.execute(sql`delete from portico.users`)))

test('a second import brings its accounts into line, and a third changes nothing', async () => {
  await bring([row('asa'), row('bo'), row('cy')], {})
  const bo = await portal.logon('bo')
  const second = [
    row('asa', { email: 'asa@example.com', password: 'new', town: 'Oslo', groups: 'band' }),
    row('bo', { active: false }),
    row('cyril', { email: 'cy@example.org' }),
    row('di'),
  ]
  expect(await bring(second, { update: true, dryRun: true })).toMatchObject({
    added: 1,
    updated: 3,
    isApplied: false,
  })
  expect(await bring(second)).toMatchObject({ added: 1, updated: 3, present: 0 })
  expect(await accounts.list()).toMatchObject([
    { email: 'asa@example.com', fields: { town: 'Oslo' }, groups: ['band'] },
    { status: 'suspended' },
    { username: 'cyril' },
    { username: 'di' },
  ])
  expect([
    await worksFor('asa', 'old'),
    await worksFor('asa', 'new'),
    await isLoggedOn(bo),
  ]).toEqual([false, true, false])
  const before = await hashes()
  expect(await bring(second)).toMatchObject({ added: 0, updated: 0, present: 4 })
  expect(await hashes()).toEqual(before)
})

test('what was changed here since is kept, and an account that no import made is left alone', async () => {
  await bring([row('asa'), row('bo')], {})
  const [asa, bo] = await accounts.list()
  await accounts.setPassword(asa, NEW_PASSWORD)
  await accounts.update(asa, { email: 'own@example.org' })
  await accounts.groups.create('crew')
  await accounts.groups.join('crew', bo)
  await accounts.suspend(bo)
  await accounts.create({ username: 'local', email: 'local@example.org', password: NEW_PASSWORD })
  const changed = { password: 'new', town: 'Oslo' }
  for (const town of ['Oslo', 'Bern']) {
    const report = await bring([
      row('asa', { ...changed, town, email: 'new@example.org' }),
      row('bo', changed),
      row('local', changed),
    ])
    expect(report.notes.at(-1)).toContain('1 passwords and 1 addresses')
  }
  expect(await accounts.list()).toMatchObject([
    { email: 'own@example.org', fields: { town: 'Bern' } },
    { status: 'suspended', groups: ['choir', 'crew'] },
    { fields: { town: null } },
  ])
  expect([await worksFor('asa', NEW_PASSWORD), await worksFor('local', NEW_PASSWORD)]).toEqual([
    true,
    true,
  ])
})

test('it repairs a first try that named the wrong scheme, or none', async () => {
  await bring([row('asa', { id: 7 })], { hash: 'user-simple-md5' })
  expect(await worksFor('asa', 'old')).toBe(false)
  await bring([row('bo')], { map: { password: 'ignore' } })
  await bring([row('asa'), row('bo')])
  expect([await worksFor('asa', 'old'), await worksFor('bo', 'old')]).toEqual([true, true])
})

test("it takes neither another's address nor the last administrator, and then changes nothing", async () => {
  await bring([row('asa', { groups: 'admin' }), row('bo')], {})
  await accounts.create({ username: 'local', email: 'local@example.org' })
  expect((await bring([row('bo', { email: 'local@example.org' })])).problems).toMatchObject([
    { cause: 'Another account has this email.' },
  ])
  expect((await bring([row('bo', { town: 'Oslo' }), row('asa')])).file[0]).toContain(
    'last administrator',
  )
  expect((await accounts.find('bo')).fields.town).toBe('Lund')
})

test('hardening can be stopped and taken up again, hides the old hashes, and lasts until a logon', async () => {
  const rows = Array.from({ length: 300 }, (_, at) => row(`u${at}`))
  await bring(rows, {})
  const stopping = new AbortController()
  const first = await accounts.hardenHashes({
    signal: stopping.signal,
    onProgress: () => stopping.abort(),
  })
  expect([first.hardened > 0, first.left > 0]).toEqual([true, true])
  expect(await accounts.hardenHashes()).toEqual({ hardened: first.left, left: 0 })
  expect(JSON.stringify(await hashes())).not.toContain(hash('md5', 'old'))
  expect(await bring(rows)).toMatchObject({ updated: 0 })
  expect((await tryToLogOn(portal, 'u0', hash('md5', 'old'))).isIn).toBe(false)
  expect((await tryToLogOn(portal, 'u0', 'old')).isIn).toBe(true)
  expect((await hashes()).slice(0, 2)).toMatchObject([
    { scheme: 'bcrypt' },
    { scheme: 'hardened:md5-hex' },
  ])
})

test('only a file that says so lifts a suspension, and only one that an import made', async () => {
  await bring([row('asa', { active: false }), row('bo')], {})
  await accounts.suspend(await accounts.find('bo'))
  const statuses = async () => (await accounts.list()).map(({ status }) => status)
  await bring([row('asa', { active: undefined, town: 'Oslo' })])
  await bring([row('bo', { active: false, town: 'Oslo' })])
  expect(await statuses()).toEqual(['suspended', 'suspended'])
  expect((await bring([row('asa'), row('bo')])).notes).toContain(
    'Suspended accounts that this file lets in again: 1.',
  )
  expect(await statuses()).toEqual(['active', 'suspended'])
})

test('a newcomer does not get the account of somebody who was renamed', async () => {
  await bring([row('sam')], {})
  const rows = [row('samuel', { email: 'sam@example.org' }), row('sam', { email: 'b@example.org' })]
  expect((await bring(rows, { update: true, skipInvalid: true })).problems).toHaveLength(2)
  expect(await accounts.list()).toMatchObject([{ username: 'sam', email: 'sam@example.org' }])
})

test('a second try makes people wait whom the first let in, unless they were let in here', async () => {
  const rows = ['asa', 'bo'].map((name) => row(name, { approved: 0 }))
  await bring(rows, { map: { approved: 'ignore' } })
  await bring([row('cy', { approved: 0 })])
  const asa = await portal.logon('asa')
  await accounts.suspend(await accounts.find('bo'))
  await accounts.approve(await accounts.find('cy'))
  for (const approved of [1, 0]) await bring([...rows, row('cy', { approved })])
  expect((await accounts.list()).map(({ status }) => status)).toEqual([
    'pending',
    'suspended',
    'active',
  ])
  expect(await isLoggedOn(asa)).toBe(false)
})

test('a confirmation follows the file, unless it was given or taken here', async () => {
  const rows = (...flags) =>
    ['asa', 'bo', 'cy'].map((name, at) => row(name, { email_verified: flags[at] }))
  const confirmed = async () => (await accounts.list()).map(({ emailVerified }) => emailVerified)
  await bring(rows(1, 0, 1))
  await accounts.update(await accounts.find('bo'), { emailVerified: true })
  await accounts.update(await accounts.find('cy'), { emailVerified: false })
  await bring(rows())
  expect(await confirmed()).toEqual([true, true, false])
  await bring(rows(0, 0, 1))
  expect(await confirmed()).toEqual([false, true, false])
  await bring(rows(1, 0, 1))
  expect(await confirmed()).toEqual([true, true, false])
})

test("an emptied cell removes an import's password, and not its owner's", async () => {
  await bring([row('asa'), row('bo')])
  await accounts.setPassword(await accounts.find('bo'), NEW_PASSWORD)
  const update = async (cell, options) => {
    const file = Buffer.from(`username,password\nasa,${cell}\nbo,${cell}`)
    return (await accounts.import(file, { update: true, ...options })).report
  }
  await update('', { map: { password: 'ignore' } })
  await update('[redacted]', { hash: 'none' })
  expect(await worksFor('asa', 'old')).toBe(true)
  expect((await update('')).notes.join()).toContain('has none for them: 1.')
  expect([await worksFor('asa', 'old'), await worksFor('bo', NEW_PASSWORD)]).toEqual([false, true])
  expect((await accounts.find('asa')).hasPassword).toBe(false)
  expect(await update('')).toMatchObject({ updated: 0 })
  await bring([row('asa')])
  expect(await worksFor('asa', 'old')).toBe(true)
})
