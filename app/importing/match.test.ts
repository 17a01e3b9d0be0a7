import { hash } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { sql } from 'drizzle-orm'
import { beforeEach, expect, test } from 'vitest'
import { openSite, repository } from '../../test/support/sites.ts'

const portal = await openSite()
const { accounts } = portal
const JOINED = '2019-05-06 07:08:09'
const ann = { id: 1, username: 'ann', email: 'ann@example.org', password: 'old' }
const byEmail = { id: 1, email: 'ann@example.org', password: 'old' }
const moved = { email: 'new@example.org', password: 'new' }
async function bring(rows, options) {
  const hashed = rows.map((each) => ({ ...each, password: hash('md5', each.password) }))
  const file = Buffer.from(JSON.stringify(hashed))
  return (await accounts.import(file, { hash: 'md5', update: true, ...options })).report
}
const emails = async () => (await accounts.list()).map(({ email }) => email)
beforeEach(async () => void (await portal.db.execute(sql`delete from portico.users`)))

test.each([
  ['her name under another id', ann, { ...ann, ...moved, id: 9 }, 'another id'],
  ['her address under another id', ann, { ...ann, id: 9, username: 'bo' }, 'another id'],
  ['only her id', byEmail, { ...byEmail, ...moved }, 'somebody else'],
  [
    'only her id and day',
    { ...byEmail, created: '2019-05-06' },
    { ...byEmail, ...moved, created: '2019-05-06' },
    'somebody else',
  ],
  [
    'only her id and a local midnight',
    { ...byEmail, created: '2019-05-06T00:00:00+05:45' },
    { ...byEmail, ...moved, created: '2019-05-06T00:00:00+05:45' },
    'somebody else',
  ],
  [
    "her id and name, from another site's table",
    { ...ann, created: JOINED },
    { ...ann, ...moved, created: '2021-01-01 10:00:00' },
    'somebody else',
  ],
])("a row with %s does not get Ann's account", async (_, first, second, cause) => {
  await bring([first])
  const report = await bring([second], { skipInvalid: true })
  expect(report).toMatchObject({ added: 0, updated: 0 })
  expect(report.problems[0].cause).toContain(cause)
  expect(await emails()).toEqual(['ann@example.org'])
})

test.each([
  ['her name', ann, moved],
  ['her time of joining', { ...byEmail, created: JOINED }, moved],
  ['her hash', byEmail, { email: moved.email }],
  ['being random', { ...byEmail, id: '3b401070-fb9d-48a3-8ef7-f4bc699db484' }, moved],
])('an id that is backed by %s follows a new address', async (_, first, change) => {
  await bring([first])
  expect(await bring([{ ...first, ...change }])).toMatchObject({ added: 0, updated: 1 })
  expect(await emails()).toEqual([moved.email])
  const user = await accounts.find(moved.email)
  expect(await accounts.checkPassword(user, change.password ?? 'old')).toBe(true)
})

test('systems and sites whose ids all start at 1 stay apart', async () => {
  const sites = [
    [{ ...ann, created: JOINED }, 'laravel'],
    [{ id: 1, email: 'bo@example.org', password: 'old', created: JOINED }, 'flask'],
    [{ id: 1, email: 'cy@example.org', password: 'old', created: '2021-01-01' }, 'laravel'],
  ]
  for (const [row, from] of sites) expect(await bring([row], { from })).toMatchObject({ added: 1 })
  for (const [row, from] of sites)
    expect(await bring([row], { from })).toMatchObject({ present: 1 })
  expect((await bring([{ ...ann, ...moved }], { from: 'flask' })).problems).toHaveLength(1)
  expect(await emails()).toEqual(['ann@example.org', 'bo@example.org', 'cy@example.org'])
})

test('an id is learnt later, can be ignored, and a doubt can be settled', async () => {
  await bring([{ ...byEmail, id: undefined }])
  expect(await bring([byEmail])).toMatchObject({ updated: 0, present: 1 })
  const renumbered = [{ ...byEmail, id: 2 }]
  expect((await bring(renumbered)).problems).toHaveLength(1)
  expect(await bring(renumbered, { map: { id: 'ignore' } })).toMatchObject({ present: 1 })
  await accounts.update(await accounts.find(ann.email), { email: moved.email })
  expect(await bring([{ ...byEmail, ...moved }])).toMatchObject({ updated: 1, problems: [] })
})

test.each(['laravel.json', 'firebase.csv', 'drupal.sql', 'phpbb.sql', 'wordpress.sql'])(
  'in %s, a new address makes no second account',
  async (name) => {
    const read = (file) => readFileSync(join(repository, 'test/fixtures/systems', file), 'utf8')
    const options = { hashSettings: read('firebase.txt'), update: true }
    await accounts.import(Buffer.from(read(name)), options)
    const second = Buffer.from(read(name).replaceAll('asa@example.org', 'asa@example.com'))
    expect((await accounts.import(second, options)).report).toMatchObject({ added: 0, updated: 1 })
    expect(
      await portal.db.execute(sql`select from portico.imports where source_id is null`),
    ).toEqual([])
  },
)

test('a time of joining that rows share backs no id', async () => {
  const rows = (...names) =>
    names.map((name, at) => ({
      id: at + 1,
      email: `${name}@example.org`,
      password: name,
      created: JOINED,
    }))
  await bring(rows('ann', 'bo'))
  expect(await bring(rows('xena', 'yuri'), { skipInvalid: true })).toMatchObject({
    added: 0,
    updated: 0,
  })
  expect(await emails()).toEqual(['ann@example.org', 'bo@example.org'])
})

test.each([[['Ann@example.org']], [['away@example.org', ann.email]]])(
  'an address that was changed here to %j is kept',
  async (changes) => {
    await bring([ann])
    for (const email of changes) await accounts.update(await accounts.find('ann'), { email })
    await bring([{ ...ann, email: moved.email }])
    expect(await emails()).toEqual([changes.at(-1)])
  },
)

test.each([
  ['time of joining', { created: JOINED }],
  ['hash', { password: 'welcome' }],
])('a %s that imported accounts share backs no id', async (_, shared) => {
  const row = (id, name) => ({ id, email: `${name}@example.org`, password: name, ...shared })
  await bring([row(1, 'ann'), row(2, 'bo')])
  expect(await bring([row(1, 'xena')], { skipInvalid: true })).toMatchObject({
    added: 0,
    updated: 0,
  })
  expect(await emails()).toEqual(['ann@example.org', 'bo@example.org'])
})
