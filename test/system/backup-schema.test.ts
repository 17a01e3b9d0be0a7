// pg_dump is the judge. It cannot read the embedded engine, so that is tried by a round trip.
import { randomUUID } from 'node:crypto'
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { gunzipSync, gzipSync } from 'node:zlib'
import { openSite } from 'portico'
import { describe, expect, test, vi } from 'vitest'
import { askServer, command, emptyDatabase, portico, serve } from '../support/processes.ts'
import { describeDatabase, pgDump } from '../support/same-database.ts'
import { repository, writeSite } from '../support/sites.ts'

const fixture = (name) => readFileSync(join(repository, 'test/fixtures', name))
const SITE_SECRET = 's'.repeat(32)
const empty = async (engine = 'server') => ({ ...(await emptyDatabase(engine)), SITE_SECRET })
// The tests' superuser is named portico, and so would find that schema first.
const change = (env, statements) => askServer(env, `set search_path = public; ${statements}`)

function siteWith(migration = '', files = {}) {
  const cwd = writeSite({ 'db/migrations/1.sql': migration, ...files })
  const run = (line, env) => command(['db', ...line.split(' ')], { cwd, env })
  const succeed = async (line, env) => {
    const { code, output, stderr } = await run(line, env)
    expect(code, output).toBe(0)
    return stderr.replace(/.*another secret.*\n/, '')
  }
  return {
    cwd,
    run,
    succeed,
    async started(env, changes) {
      await succeed('migrate', env)
      if (changes) await change(env, changes)
      return env
    },
    /** Returns the warnings of both commands. */
    copy: async (source, target) => [
      await succeed('backup --force it', source),
      await succeed('restore it', target),
    ],
    async ask(env, ...statements) {
      const { db, close } = await openSite({}, { root: cwd, env: { ...env, LOG_LEVEL: 'silent' } })
      let rows = []
      try {
        for (const statement of statements) rows = await db.execute(statement)
        return rows
      } finally {
        await close()
      }
    },
  }
}

/** A database of a role that is no superuser. `admin` reaches it as one. */
async function hosted(setUp = '') {
  const admin = await empty()
  const role = `tenant_${randomUUID().slice(-12)}`
  const database = admin.DATABASE_URL.split('/').at(-1)
  await askServer(
    admin,
    `create role ${role} login; alter database ${database} owner to ${role}; ${setUp.replaceAll('TENANT', role)}`,
  )
  return {
    admin,
    env: { ...admin, DATABASE_URL: admin.DATABASE_URL.replace('portico@', `${role}@`) },
  }
}

describe.skipIf(!pgDump)('the same schema and rows', () => {
  const site = siteWith(String(fixture('schemas/migrated.sql')))
  const CHANGES = String(fixture('schemas/changed.sql'))
  const COMPUTED =
    /^warning: The rows of these are not carried.*materialized view public\.last.*\n$/

  test('come to an empty server, to a started one, and through the embedded engine', async () => {
    const source = await site.started(await empty(), CHANGES)
    const original = await describeDatabase(source)
    for (const target of [await empty(), await site.started(await empty())]) {
      expect(await site.copy(source, target)).toEqual([expect.stringMatching(COMPUTED), ''])
      expect(await describeDatabase(target)).toEqual(original)
    }
    // Once more, over all that it has made.
    const again = await empty()
    await site.succeed('restore it', again)
    await askServer(again, 'select lo_unlink(oid) from pg_largeobject_metadata')
    expect(await site.succeed('restore it', again)).toBe('')
    expect(await describeDatabase(again)).toEqual(original)

    const [embedded, back] = [await empty('embedded'), await empty()]
    // From PostgreSQL 17 on, `analyze` too calls the indexes' functions with no search path.
    expect((await site.copy(source, embedded))[1]).toMatch(
      /^warning: .*"analyze" failed.*louder.*\n$/,
    )
    expect(await site.copy(embedded, back)).toEqual([expect.stringMatching(COMPUTED), ''])
    expect(await describeDatabase(back)).toEqual(await describeDatabase(source))
  })

  test("come for a role that is no superuser, beside a provider's schemas", async () => {
    const PROVIDED = `create schema vault; create table vault.keys (id serial primary key, parent integer references vault.keys);
      create schema auth; create table auth.people (id integer primary key); insert into auth.people values (1);
      grant usage on schema auth to TENANT; grant select, references on auth.people to TENANT`
    const [source, target] = [await hosted(PROVIDED), await hosted(PROVIDED)]
    await site.started(
      source.env,
      `${CHANGES}; create table linked (id integer references auth.people); insert into linked values (1)`,
    )

    const refusal = await site.run('backup never', source.env)
    expect(refusal.stderr).toMatch(/^error: .*cannot read all of public\.animals.*BYPASSRLS.*\n$/)
    expect(existsSync(join(site.cwd, 'never'))).toBe(false)

    await askServer(source.env, 'alter table animals no force row level security')
    const [taking, restoring] = await site.copy(source.env, await site.started(target.env))
    expect(taking).toMatch(/other roles.*left out: vault\./)
    expect(restoring).toMatch(/^warning: Left out schema auth,.*\n$/)
    const flags = ['--no-owner', '--no-acl']
    expect(await describeDatabase(target.admin, flags)).toEqual(
      await describeDatabase(source.admin, flags),
    )
  })

  test('come with extensions, and with what only a superuser can make', async () => {
    const source = await site.started(
      await empty(),
      `create extension earthdistance cascade; create extension citext; create schema kept; create extension hstore schema kept;
       create table tagged (name citext unique, tags kept.hstore, at earth); insert into tagged values ('A', 'a=>b', ll_to_earth(1, 2));
       create function noted() returns event_trigger language plpgsql as 'begin end';
       create event trigger noting on ddl_command_end when tag in ('CREATE TABLE') execute function noted();
       create collation blind (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
       create policy watched on tagged to pg_monitor using (true)`,
    )
    const target = await empty()
    expect(await site.copy(source, target)).toEqual(['', ''])
    expect(await describeDatabase(target)).toEqual(await describeDatabase(source))
  })

  test('come for functions that need each other, and partitions by the hash of an enum', async () => {
    const source = await site.started(
      await empty(),
      `create function ping(n integer) returns integer language sql return 0;
       create function pong(n integer) returns integer language sql return ping(n - 1) + 1;
       create or replace function ping(n integer) returns integer language sql return case when n > 0 then pong(n) else 0 end;
       create type letter as enum (${[...'abcdefghijklmnop'].map((each) => `'${each}'`)});
       create table hashed (letter letter) partition by hash (letter);
       create table even partition of hashed for values with (modulus 2, remainder 0);
       create table odd partition of hashed for values with (modulus 2, remainder 1);
       insert into hashed select unnest(enum_range(null::letter))`,
    )
    const target = await empty()
    await site.copy(source, target)
    expect(await askServer(target, 'select ping(3), count(*)::int from hashed')).toEqual([
      { ping: 3, count: 16 },
    ])
  })

  test('come when tiny and huge rows are mixed, also through a running embedded site', async () => {
    const uploads = siteWith('create table files (id serial primary key, body bytea)')
    const add = (count, bytes) =>
      `insert into public.files (body) select convert_to(repeat(md5(n::text), ${bytes / 32}), 'utf8') from generate_series(1, ${count}) n;`
    const source = await uploads.started(
      await empty(),
      add(2100, 32) + add(140, 2 ** 20) + add(2100, 32) + add(1, 2 ** 23),
    )
    const [embedded, back] = [await empty('embedded'), await empty()]
    await uploads.copy(source, embedded)
    const running = await serve(['start'], { cwd: uploads.cwd, env: embedded })
    await uploads.copy(embedded, back)
    await running.stop()

    const files = 'select id, md5(body) from public.files order by id'
    expect(await askServer(back, files)).toEqual(await askServer(source, files))
    const file = gunzipSync(readFileSync(join(uploads.cwd, 'it')))
    const longLines = String(file)
      .split('\n')
      .filter(({ length }) => length > 2_500_000)
    expect(longLines.map((line) => JSON.parse(line).rows.length)).toEqual([1])
  })
})

describe('what cannot be the same', () => {
  const site = siteWith()

  test('is named when the backup is taken, and does not stop the restore', async () => {
    const source = await site.started(
      await empty(),
      `create foreign data wrapper far; create server away foreign data wrapper far;
       create foreign table remote (n integer) server away; create view near as select * from remote;
       create operator family kin using btree; create publication news;
       alter default privileges grant select on tables to public;
       create table lent (n integer); alter table lent owner to pg_monitor;
       create function rate() returns integer language sql immutable return 1;
       create table priced (n integer check (n <= rate()), cost integer generated always as (n * rate()) stored);
       insert into priced values (1); create or replace function rate() returns integer language sql immutable return 0`,
    )
    const target = await empty()
    const [taking, restoring] = await site.copy(source, target)
    for (const name of [
      'foreign table public.remote',
      'server away',
      'operator family public.kin',
      'publication news',
      'default acl',
      'view public.near needs foreign table public.remote',
      'role that restores: table public.lent.',
      'column public.priced.cost',
    ])
      expect(taking).toContain(name)
    expect(restoring).toMatch(/does not carry these.*publication news/)
    expect(restoring).toMatch(/Left out view public\.near/)
    expect(restoring).toMatch(/priced_n_check.*"not valid"/)
    expect(await askServer(target, 'select * from priced')).toEqual([{ n: 1, cost: 0 }])
  })

  test('includes the search index where pg_trgm cannot be had, but never a table', async () => {
    const source = await site.started(await empty())
    // Without CREATE on the database, a role can make neither an extension nor a schema.
    const confined = async () => {
      const { admin, env } = await hosted(
        'create schema portico authorization TENANT; grant create on schema public to TENANT',
      )
      await askServer(
        admin,
        `alter database ${admin.DATABASE_URL.split('/').at(-1)} owner to portico`,
      )
      return env
    }
    const [, restoring] = await site.copy(source, await confined())
    expect(restoring).toMatch(
      /Left out extension pg_trgm.*\n.*Left out index portico\.users_search/,
    )

    await change(source, 'create extension citext; create table tags (name citext)')
    await site.succeed('backup --force it', source)
    const target = await confined()
    const { code, stderr } = await site.run('restore it', target)
    expect([code, stderr]).toEqual([
      1,
      expect.stringMatching(
        /^error: Nothing was restored.*table public\.tags.* Left out extension citext.*\n$/,
      ),
    ])
    expect(await askServer(target, `select from pg_tables where schemaname = 'portico'`)).toEqual(
      [],
    )
  })

  test('includes what only a newer PostgreSQL has', async () => {
    const source = await empty('embedded')
    await site.ask(
      source,
      'create table modern (n integer constraint needed not null, twice integer generated always as (n * 2) virtual, late integer)',
      'insert into modern (n) values (2)',
      'alter table modern add constraint later not null late not valid',
      'grant all on modern to pg_monitor',
    )
    const [server, embedded] = [await empty(), await empty('embedded')]
    expect(await site.copy(source, embedded)).toEqual(['', ''])
    expect(
      await site.ask(
        embedded,
        `select conname, convalidated from pg_constraint where conrelid = 'modern'::regclass order by 1`,
      ),
    ).toEqual([
      { conname: 'later', convalidated: false },
      { conname: 'needed', convalidated: true },
    ])
    await site.succeed('restore it', server)
    expect(
      await askServer(
        server,
        `select *, has_table_privilege('pg_monitor', 'modern', 'select') as may from modern`,
      ),
    ).toEqual([{ n: 2, twice: 4, late: null, may: true }])
  })

  test("never costs the target's own tables", async () => {
    const source = await site.started(await empty(), `create type kind as enum ('a')`)
    const OWN = `create table theirs (n integer); insert into theirs values (1); create view people as select id from portico.users`
    const target = await site.started(await empty(), OWN)
    const [, restoring] = await site.copy(source, target)
    expect(restoring).toMatch(/^warning: The target's own view public\.people went.*\n$/)

    await change(target, `alter table theirs add kind kind default 'a'`)
    expect((await site.run('restore it', target)).stderr).toMatch(
      /^error: Nothing was restored.*table public\.theirs/,
    )
    expect(await askServer(target, 'select * from theirs')).toEqual([{ n: 1, kind: 'a' }])
  })

  test('includes a file that cannot be written or read', async () => {
    const env = await site.started(await empty())
    for (const [line, message] of [
      ['backup no/such', /^error: There is no folder no to write no\/such in\. Create it\.\n$/],
      ['restore no/such', /^error: There is no file no\/such\.\n$/],
      // The name fits, but that of its draft does not.
      [`backup ${'x'.repeat(250)}`, /^error: No backup was written to x+: .*too long.*\n$/],
    ])
      expect(await site.run(line, env)).toMatchObject({
        code: 1,
        stderr: expect.stringMatching(message),
      })
  })
})

describe("the target's own", () => {
  const site = siteWith(`create table notes (x text); insert into notes values ('seed');
    create table log (n integer) partition by list (n); create table spare (n serial)`)
  const backedUp = async (changes) =>
    site.succeed('backup --force it', await site.started(await empty(), changes))
  async function expectRefusal(target, message, query, rows, file = 'it') {
    expect(await site.run(`restore ${file}`, target)).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(message),
    })
    expect(await askServer(target, query)).toEqual(rows)
  }

  test('tables stay though one transaction wrote them and the history, and what its migrations made goes', async () => {
    await backedUp('drop table spare')
    const target = await site.started(
      await empty(),
      'create table theirs as select 1 as n; update portico.migrations set name = name',
    )
    expect(await site.succeed('restore it', target)).toBe('')
    expect(
      await askServer(target, `select n, to_regclass('public.spare') as spare from theirs`),
    ).toEqual([{ n: 1, spare: null }])
  })

  test('rows, partitions and large objects stop a restore that would lose them', async () => {
    await backedUp(`select lo_from_bytea(70000, 'ours')`)
    const LOST = /^error: Nothing was restored.*rows of its own in public\.notes\./
    const [NOTES, MINE] = ['select x from public.notes', [{ x: 'mine' }]]
    const stranger = await empty()
    await change(stranger, `create table notes as select 'mine' as x`)
    await expectRefusal(stranger, LOST, NOTES, MINE)

    const target = await site.started(await empty(), `update notes set x = 'mine'`)
    await expectRefusal(target, LOST, NOTES, MINE)
    // As `pg_restore --single-transaction` leaves it.
    await change(
      target,
      `drop table notes; create table notes as select 'mine' as x; update portico.migrations set name = name`,
    )
    await expectRefusal(target, LOST, NOTES, MINE)
    await change(
      target,
      'delete from notes; create table late partition of log default; insert into log values (1)',
    )
    await expectRefusal(target, /rows of its own in public\.late\./, 'table public.log', [{ n: 1 }])
    await change(target, `delete from log; select lo_from_bytea(70000, 'mine')`)
    await expectRefusal(
      target,
      /large object 70000/,
      `select encode(lo_get(70000), 'escape') as x`,
      MINE,
    )
  })

  test('rows stop a restore of format 1', async () => {
    const old = siteWith('', {
      'db/migrations/0001_notes.sql': String(fixture('backups/0001_notes.sql')),
    })
    writeFileSync(join(old.cwd, 'old'), fixture('backups/0.1.0.backup'))
    const target = await empty()
    await change(target, 'create table notes as select 1 as n')
    expect((await old.run('restore old', target)).stderr).toContain(
      'rows of its own in public.notes.',
    )
  })

  test('search path is named by restore and by doctor, with a fix that works', async () => {
    const club = siteWith('create table notes (x text)', {
      'db/schema/notes.ts': `import { pgTable, text } from 'drizzle-orm/pg-core'
        export const notes = pgTable('notes', { x: text() })`,
    })
    const withPath = (env, path) => ({
      ...env,
      DATABASE_URL: `${env.DATABASE_URL}?options=-csearch_path%3D${path}`,
    })
    const doctor = async (env) => (await command(['doctor'], { cwd: club.cwd, env })).stdout
    const { env: source } = await hosted('create schema authorization TENANT')
    const home = new URL(source.DATABASE_URL).username
    const target = await empty()
    const [, restoring] = await club.copy(await club.started(source), target)
    const advice = new RegExp(`${home}\\.notes.*options=-csearch_path%3D${home} `, 's')
    expect(restoring).toMatch(advice)
    expect(await doctor(target)).toMatch(advice)
    expect(await doctor(withPath(target, home))).toContain(
      'has the structure that the code expects',
    )

    const other = await empty()
    await change(other, 'create schema club')
    const elsewhere = withPath(other, 'club')
    expect((await club.copy(await club.started(await empty()), elsewhere))[1]).toContain(
      'will not find public.notes',
    )
    expect(await doctor(elsewhere)).toContain('does not lead to public.notes')
  })

  test('schema for extensions keeps the search index, and is named where it is in the way', async () => {
    const target = await empty()
    await change(
      target,
      'create schema extensions; create extension pg_trgm schema extensions; create extension "uuid-ossp" schema extensions',
    )
    await backedUp(
      'create extension "uuid-ossp"; create table keyed (id uuid default uuid_generate_v4())',
    )
    const fix = 'alter extension "uuid-ossp" set schema public'
    expect(await site.run('restore it', target)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(fix),
    })
    await change(target, fix)
    await site.succeed('restore it', target)
    expect(
      await askServer(target, `select indexdef from pg_indexes where indexname = 'users_search'`),
    ).toEqual([{ indexdef: expect.stringContaining('extensions.gin_trgm_ops') }])
  })
})

test('a backup that is cut off leaves no file', async () => {
  const { cwd, started } = siteWith(
    'create table big as select md5(n::text) from generate_series(1, 600000) n',
  )
  const env = await started(await empty())
  const files = () => readdirSync(cwd).filter((name) => name.startsWith('cut'))
  const TERMINATE = `select pg_terminate_backend(pid) from pg_stat_activity where datname = current_database() and pid <> pg_backend_pid()`
  for (const cut of [(run) => run.stop(), () => askServer(env, TERMINATE)]) {
    const run = portico(['db', 'backup', 'cut'], { cwd, env })
    await vi.waitUntil(() => files().length > 0, { timeout: 50_000, interval: 5 })
    await cut(run)
    expect((await run.exited).code).not.toBe(0)
    expect(files()).toEqual([])
  }
})

test("format 1 restores with a huge batch, a `not valid` check and a provider's schema", async () => {
  const [header, ...entries] = String(gunzipSync(fixture('backups/0.1.0.backup')))
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
  const site = siteWith('', {
    'db/migrations/0001_notes.sql': String(fixture('backups/0001_notes.sql')),
    'db/migrations/0002_check.sql':
      'alter table notes add constraint brief check (length(text) < 5) not valid',
  })
  const { env } = await hosted(
    'create schema vault; create table vault.keys (id integer primary key, parent integer references vault.keys)',
  )
  const level = await site.started(await empty())
  header.migrations.push(
    ...(await askServer(
      level,
      `select owner, name, checksum from portico.migrations where name = '0002_check.sql'`,
    )),
  )
  const rows = Array.from({ length: 270 }, (_, index) => [
    String(100 + index),
    '1',
    'x'.repeat(2 ** 20),
  ])
  const lines = [header, { table: 'public.notes', rows }, ...entries].map(
    (each) => `${JSON.stringify(each)}\n`,
  )
  writeFileSync(join(site.cwd, 'old'), gzipSync(lines.join(''), { level: 1 }))

  expect(await site.succeed('restore old', env)).toBe('')
  expect(
    await askServer(
      env,
      `select count(*)::int, (select convalidated from pg_constraint where conname = 'brief') from notes`,
    ),
  ).toEqual([{ count: 271, convalidated: false }])
})
