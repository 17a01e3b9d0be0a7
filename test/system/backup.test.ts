import { readFileSync, rmSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { openSite } from 'portico'
import { expect, test } from 'vitest'
import { httpBrowser } from '../support/http-browser.ts'
import { freePort } from '../support/ports.ts'
import { askServer, command, emptyDatabase, serve } from '../support/processes.ts'
import { atEnd, writeFiles } from '../support/sites.ts'
import { slowSite } from '../support/slow-site.ts'
import { startSmtp } from '../support/smtp.ts'

const MIGRATION = `
  create type mood as enum ('calm');
  create table boats (id serial primary key, owner integer references portico.users, twin integer references boats, mood mood, edits integer default 0);
  create function count_edit() returns trigger language plpgsql as $$ begin new.edits = new.edits + 1; return new; end $$;
  create trigger counting before insert on boats for each row execute function count_edit();
  insert into boats (mood) values ('calm');`
const BY_HAND = [
  'create schema "Odd Place"',
  `create type "Odd Place".side as enum ('bow', 'it''s')`,
  `create table "Odd Place"."Log, book" (id bigint generated always as identity primary key, n serial, boat integer not null references boats,
    exact numeric, f float8, at timestamptz, bytes bytea, doc json, words text[], span interval, side "Odd Place".side, note text unique default 'x',
    twice numeric generated always as (exact * 2) stored)`,
  'create index by_boat on "Odd Place"."Log, book" (boat)',
  'alter table boats add colour text',
  'insert into boats (owner, twin, colour) values (1, 3, null), (1, 2, $$red$$)',
  `insert into "Odd Place"."Log, book" (boat, exact, f, at, bytes, doc, words, span, side, note) values
    (2, 12345678901234567890.123456789, 0.1::float8 + 0.2, '2026-03-08 01:02:03.456789+05', '\\x00ff', '{"b":1,  "a": 9007199254740993}', '{"a,b",NULL}', '-1 month 3 days', 'it''s', E'line\\n\\u2028🚣'),
    (3, 'NaN', '-infinity', 'infinity', '', 'null', '{}', null, null, '')`,
  `select setval('"Odd Place"."Log, book_id_seq"', 9007199254740993)`,
]
const CONTENTS = ['portico.users', 'portico.passwords', 'boats', '"Odd Place"."Log, book"'].map(
  (name) => `select t::text as row from ${name} t order by 1`,
)

const cwd = slowSite(undefined, { 'db/migrations/1.sql': MIGRATION })
const portico = (line, env) => command(line.split(' '), { cwd, env })
async function run(env, statements) {
  const { db, close } = await openSite({}, { root: cwd, env: { ...env, LOG_LEVEL: 'silent' } })
  const results = []
  try {
    for (const statement of statements) results.push(await db.execute(statement))
    return results
  } finally {
    await close()
  }
}

const embedded = await emptyDatabase('embedded')
let original = []

test('a running site goes from the embedded engine to a server and back, exactly', async () => {
  const site = await serve(['start'], { cwd, env: embedded })
  await httpBrowser(site.url).register('mara')
  original = (await run(embedded, [...BY_HAND, ...CONTENTS])).slice(BY_HAND.length)
  await portico('db backup one.backup', embedded)
  expect(statSync(join(cwd, 'one.backup')).mode & 0o777).toBe(0o600)
  expect((await portico('db backup one.backup', embedded)).stderr).toContain('--force')

  const server = await emptyDatabase('server')
  expect(await portico('db restore one.backup', server)).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('another secret'),
  })
  expect(await run(server, CONTENTS)).toEqual(original)
  await portico('db backup two.backup', server)
  // No site has started on the server, so its rows still need the first secret.
  const SITE_SECRET = readFileSync(join(embedded.DATA_DIR, 'secret'), 'utf8').trim()
  const back = { ...(await emptyDatabase('embedded')), SITE_SECRET }
  expect(await portico('db restore two.backup', back)).toMatchObject({ code: 0, stderr: '' })
  expect(await run(back, CONTENTS)).toEqual(original)

  const next = await run(back, [
    'insert into boats default values returning id, edits',
    'insert into "Odd Place"."Log, book" (boat) values (1) returning id, n, note',
    `select count(*) from pg_constraint where contype = 'f' and conrelid in ('boats'::regclass, '"Odd Place"."Log, book"'::regclass)`,
  ])
  expect(next.flat()).toEqual([
    { id: 4, edits: 1 },
    { id: 9007199254740994n, n: 3, note: 'x' },
    { count: 3 },
  ])
  const moved = await serve(['start'], { cwd, env: server })
  expect([
    (await httpBrowser(moved.url).logon('mara')).status,
    (await httpBrowser(moved.url).register('tom')).status,
  ]).toEqual([303, 303])
})

test('a backup is consistent while the site takes registrations', async () => {
  const [source, target] = [await emptyDatabase('server'), await emptyDatabase('server')]
  const site = await serve(['start'], { cwd, env: source })
  let isOver = false
  const registering = (async () => {
    for (let count = 0; count < 450 && !isOver; count++)
      await httpBrowser(site.url).register(`rower${count}`)
  })()
  await portico('db backup busy.backup', source)
  isOver = true
  await registering
  await portico('db restore busy.backup', target)
  const [{ users, passwords }] = await askServer(
    target,
    'select (select count(*) from portico.users)::int users, (select count(*) from portico.passwords)::int passwords',
  )
  expect([users > 0, passwords]).toEqual([true, users])
})

test('restore is all or nothing, and migrates on', async () => {
  const target = await emptyDatabase('server')
  const isEmpty = async () =>
    (await askServer(target, `select from pg_tables where schemaname in ('portico', 'public')`))
      .length === 0
  writeFiles(cwd, {
    'cut.backup': readFileSync(join(cwd, 'one.backup')).subarray(0, -20),
    'db/migrations/2.sql': 'select nonsense',
  })
  for (const [file, message] of [
    ['cut.backup', /damaged/],
    ['package.json', /not a Portico backup/],
    ['one.backup', /2\.sql failed/],
  ]) {
    expect((await portico(`db restore ${file}`, target)).stderr).toMatch(message)
    expect(await isEmpty()).toBe(true)
  }

  writeFiles(cwd, {
    'db/migrations/2.sql': `alter type mood add value 'wild'`,
    'db/migrations/3.sql': `update boats set mood = 'wild'`,
  })
  expect((await portico('db restore one.backup', target)).code).toBe(0)
  expect(await askServer(target, `select count(*)::int from boats where mood = 'wild'`)).toEqual([
    { count: 3 },
  ])
  expect((await portico('db restore one.backup', target)).stderr).toContain('holds accounts')

  await portico('db backup new.backup', target)
  for (const name of ['2.sql', '3.sql']) rmSync(join(cwd, 'db/migrations', name))
  expect((await portico('db restore new.backup', await emptyDatabase('server'))).stderr).toContain(
    'backup is newer than this code',
  )
})

test('doctor names each fault with its fix, and a rotated secret still opens waiting mail', async () => {
  const port = await freePort()
  const env = { ...(await emptyDatabase('server')), SMTP_URL: `smtp://127.0.0.1:${port}` }
  expect((await portico('doctor', { ...env, PORT: 'x' })).stdout).toMatch(/^error +PORT is "x"/)
  const before = await portico('doctor', { ...env, SITE_URL: 'https://example.org' })
  expect(before.code).toBe(1)
  for (const text of [
    /pending: 0001_accounts\.sql, .*, 1\.sql.*db migrate/,
    /error .*ECONNREFUSED.*SMTP_URL/,
    /Set TRUSTED_PROXIES/,
    /passwords\.cost/,
  ]) {
    expect(before.stdout).toMatch(text)
  }

  const site = await serve(['start'], { cwd, env })
  await httpBrowser(site.url).register('mara')
  await site.stop()
  const smtp = await startSmtp(port)
  atEnd(smtp.close)
  const rotated = { ...env, SITE_SECRET: 'n'.repeat(32), OLD_SITE_SECRETS: env.SITE_SECRET }
  expect((await portico('doctor', { ...rotated, OLD_SITE_SECRETS: '' })).stdout).toContain(
    'Add that secret to OLD_SITE_SECRETS',
  )
  expect((await portico('doctor', rotated)).code).toBe(0)
  await serve(['start'], { cwd, env: rotated })
  await expect.poll(() => smtp.mails.length).toBe(1)

  await askServer(
    env,
    'alter table portico.users drop constraint users_email_unique, drop column pending_email',
  )
  expect((await portico('doctor', rotated)).stdout).toContain(
    'lack portico.users.pending_email, users_email_unique',
  )
})
