import { createHash } from 'node:crypto'
import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { sql } from 'drizzle-orm'
import iconv from 'iconv-lite'
import { expect, test } from 'vitest'
import { askServer, emptyDatabase } from '../test/support/processes.ts'
import { openSite, writeFiles, writeSite } from '../test/support/sites.ts'

const engine = process.env.TEST_DATABASE_URL ? 'server' : 'embedded'
const FIRST = 'create table steps (name text, owner integer references portico.users);\n'
const step = (name) => `insert into steps (name) values ('${name}');`

async function siteWith(files) {
  const [root, env] = [writeSite(files), await emptyDatabase(engine)]
  const start = async (query = sql`select name from steps`) => {
    const portal = await openSite({ root, env })
    return (await portal.db.execute(query).finally(portal.close)).map(({ name }) => name)
  }
  return { root, start }
}

test('each migration runs once, in order, and one that sorts earlier is not skipped', async () => {
  const { root, start } = await siteWith({
    'db/migrations/1_a.sql': FIRST,
    'db/migrations/10_c.sql': step('c'),
    'db/migrations/9_b.sql': step('b'),
  })
  expect(await start()).toEqual(['b', 'c'])
  writeFiles(root, {
    'db/migrations/2_merged.sql': step('merged'),
    'db/migrations/1_a.sql': `\ufeff${FIRST.replace('\n', '\r\n')}`,
  })
  expect(await start()).toEqual(['b', 'c', 'merged'])
})

test('a failed migration is named and leaves nothing behind', async () => {
  const { root, start } = await siteWith({
    'db/migrations/1_a.sql': FIRST,
    'db/migrations/2_b.sql': `${step('half')} select nonsense;`,
  })
  await expect(start()).rejects.toThrow(/2_b\.sql failed and was rolled back: column "nonsense"/)
  writeFiles(root, { 'db/migrations/2_b.sql': step('whole') })
  expect(await start()).toEqual(['whole'])
})

test('an edited or missing migration stops the start before anything else is applied', async () => {
  const { root, start } = await siteWith({ 'db/migrations/1_a.sql': FIRST })
  await start()
  writeFiles(root, {
    'db/migrations/1_a.sql': `${FIRST}-- edited`,
    'db/migrations/2_b.sql': step('b'),
  })
  await expect(start()).rejects.toThrow(/1_a\.sql was changed after it was applied/)
  rmSync(join(root, 'db/migrations/1_a.sql'))
  await expect(start()).rejects.toThrow(/newer than this code.*1_a\.sql/)
  rmSync(join(root, 'db/migrations/2_b.sql'))
  writeFiles(root, { 'db/migrations/1_a.sql': FIRST })
  expect(
    await start(
      sql`insert into portico.migrations values ('portico', '9999_future.sql', '') returning (select count(*) from steps) as name`,
    ),
  ).toEqual([0])
  await expect(start()).rejects.toThrow(/9999_future\.sql.*Upgrade Portico/)
})

test('a migration may not commit by itself, and its settings do not outlast it', async () => {
  const { root, start } = await siteWith({ 'db/migrations/1_a.sql': `begin;\n${FIRST}commit;` })
  await expect(start()).rejects.toThrow(/1_a\.sql has its own BEGIN or COMMIT/)
  for (const ending of ['end;', 'ROLLBACK;']) {
    writeFiles(root, { 'db/migrations/1_a.sql': FIRST + ending })
    await expect(start()).rejects.toThrow('its own BEGIN')
  }
  const dump = `${FIRST} savepoint s; rollback to s; create function one() returns int begin atomic select 1; end; do $$ begin perform 1; end $$; ${step('; commit')} select set_config('search_path', '', false);`
  writeFiles(root, { 'db/migrations/1_a.sql': dump })
  expect(await start()).toEqual(['; commit'])
})

test('a migration is the same in every encoding, and one that cannot be read is not run', async () => {
  const text = `${FIRST}${step('Größe')}\n`
  const { root, start } = await siteWith({
    'db/migrations/1_a.sql': iconv.encode(text, 'utf-16'),
    'db/migrations/2_b.sql': iconv.encode(step('Привет'), 'windows-1251'),
  })
  await expect(start()).rejects.toThrow(/2_b\.sql:1: This is not UTF-8/)
  writeFiles(root, { 'db/migrations/2_b.sql': iconv.encode(`-- Привет\n${step('b')}`, 'koi8-r') })
  expect(await start()).toEqual(['Größe', 'b'])
  writeFiles(root, { 'db/migrations/1_a.sql': iconv.encode(text.replaceAll('\n', '\r'), 'cp1252') })
  expect(await start()).toEqual(['Größe', 'b'])
})

test('the checksums that 0.1.0 stored still match, also once the file is saved as UTF-8', async () => {
  const texts = { a: `${step('café')}\r\n`, b: `-- old\r${step('b')}\r`, c: step('Привет') }
  const saved = {
    a: iconv.encode(texts.a, 'windows-1252'),
    b: Buffer.from(texts.b),
    c: iconv.encode(texts.c, 'windows-1251'),
  }
  const rows = Object.entries(saved).map(([name, bytes]) => {
    const asReleased = new TextDecoder().decode(bytes).replaceAll('\r\n', '\n')
    return `('site', '${name}.sql', '${createHash('sha256').update(asReleased).digest('hex')}')`
  })
  const { root, start } = await siteWith({
    'db/migrations/1.sql': `${FIRST} insert into portico.migrations values ${rows}`,
  })
  await start()
  for (const name in saved) writeFiles(root, { [`db/migrations/${name}.sql`]: saved[name] })
  expect(await start()).toEqual([])
  writeFiles(root, {
    'db/migrations/a.sql': texts.a,
    'db/migrations/b.sql': `-- old\n${step('b')}\n`,
  })
  expect(await start()).toEqual([])
  writeFiles(root, { 'db/migrations/a.sql': step('cafe') })
  await expect(start()).rejects.toThrow('a.sql was changed')
})

test.runIf(engine === 'server')(
  'a role needs only a schema of its own, and is told what else it lacks',
  async () => {
    const owner = await emptyDatabase('server')
    const role = new URL(owner.DATABASE_URL).pathname.slice(1)
    await askServer(owner, `create role ${role} login`)
    const env = { ...owner, DATABASE_URL: owner.DATABASE_URL.replace('//portico@', `//${role}@`) }
    const root = writeSite()
    await expect(openSite({ root, env })).rejects.toThrow(
      /permission denied for database.*create schema portico authorization/,
    )
    await askServer(owner, 'create schema portico')
    await expect(openSite({ root, env })).rejects.toThrow(
      /permission denied for schema portico.*alter schema portico owner/,
    )
    await askServer(owner, `alter schema portico owner to ${role}`)
    const portal = await openSite({ root, env })
    expect((await (await portal.logon('mara')).open('profile')).status).toBe(200)
    writeFiles(root, { 'db/migrations/1_a.sql': FIRST })
    await expect(openSite({ root, env })).rejects.toThrow(
      /1_a\.sql.*permission denied for schema public\. Grant that/,
    )
  },
)

test.runIf(engine === 'server')(
  'the search index is made where pg_trgm is off the search path',
  async () => {
    const env = await emptyDatabase('server')
    await askServer(env, 'create schema "Add-ons"')
    await askServer(env, 'create extension pg_trgm schema "Add-ons"')
    await openSite({ root: writeSite(), env })
    expect(
      await askServer(env, `select from pg_indexes where indexname = 'users_search'`),
    ).toHaveLength(1)
  },
)
