import { eq, sql } from 'drizzle-orm'
import * as pg from 'drizzle-orm/pg-core'
import { beforeEach, describe, expect, test } from 'vitest'
import { openSite } from '../test/support/sites.ts'

const { db } = await openSite({
  files: {
    'db/migrations/1_things.sql': `
      create type mood as enum ('calm', 'wild');
      create table things (id serial primary key, big bigint, price numeric, at timestamptz, local timestamp, day date,
        doc jsonb, tags text[], times timestamptz[], mood mood, span interval, flag boolean);
      create table marks (name text primary key);`,
  },
})
const things = pg.pgTable('things', {
  big: pg.bigint({ mode: 'bigint' }),
  price: pg.numeric(),
  at: pg.timestamp({ withTimezone: true }),
  local: pg.timestamp(),
  day: pg.date(),
  doc: pg.jsonb(),
  tags: pg.text().array(),
  times: pg.timestamp({ withTimezone: true }).array(),
  mood: pg.pgEnum('mood', ['calm', 'wild'])(),
  span: pg.interval(),
  flag: pg.boolean(),
})
const marks = pg.pgTable('marks', { name: pg.text() })

test('every column type comes back as it went in', async () => {
  const at = new Date('2026-03-08T05:30:00.123Z')
  const thing = {
    big: 2n ** 60n,
    price: '1.50',
    at,
    local: at,
    day: '2026-03-08',
    doc: { a: [1, 'é'] },
    tags: ['a,b', '"c"'],
    times: [at],
    mood: 'calm',
    span: '1 day',
    flag: false,
  }
  await db.insert(things).values(thing)
  expect(await db.select().from(things).where(eq(things.at, at))).toEqual([thing])
  expect(await db.execute(sql`select jsonb_typeof(doc) as kind from things`)).toEqual([
    { kind: 'object' },
  ])
  expect(await db.$count(things)).toBe(1)
})

test('raw SQL gives the same values on both engines', async () => {
  const rows =
    await db.execute(sql`select count(*) as count, 9007199254740993 as huge, array[1::bigint] as counts, 1.50 as exact, 0.5::float8 as float,
    ${new Date(0)}::timestamptz as at, '2026-01-02'::date as day, array['2026-01-02'::date] as days, ${{ a: 1 }}::jsonb as doc,
    ${Buffer.from('hi')}::bytea as bytes, ${sql.param([1, 2])}::int[] as list, ${true}::bool as flag, ${7} as untyped, null as nothing`)
  expect(rows).toStrictEqual([
    {
      count: 1,
      huge: 9007199254740993n,
      counts: [1],
      exact: '1.50',
      float: 0.5,
      at: '1970-01-01 00:00:00+00',
      day: '2026-01-02',
      days: ['2026-01-02'],
      doc: { a: 1 },
      bytes: Buffer.from('hi'),
      list: [1, 2],
      flag: true,
      untyped: '7',
      nothing: null,
    },
  ])
  await expect(db.execute(sql`select 1; select 2`)).rejects.toHaveProperty('cause.code', '42601')
})

test('so do arrays of a new type, an object as text, and too many values', async () => {
  const rows = await db.execute(sql`select array['calm'::mood] as moods, ${{ a: 1 }} as text`)
  expect(rows).toEqual([{ moods: ['calm'], text: '{"a":1}' }])
  const many = db.insert(marks).values(Array.from({ length: 70_000 }, () => ({ name: 'x' })))
  await expect(many).rejects.toHaveProperty('cause.code', 'MAX_PARAMETERS_EXCEEDED')
})

test('an error has its code on cause, and none of the bound values', async () => {
  const error = await db.execute(sql`select ${'top secret'}::int`).catch((caught) => caught)
  expect(error.cause.code).toBe('22P02')
  expect([error.stack, error.cause.stack, JSON.stringify(error)].join()).not.toContain('top secret')
})

test('an undefined value is refused, not taken for null', async () => {
  await expect(db.select().from(marks).where(eq(marks.name, undefined))).rejects.toHaveProperty(
    'cause.code',
    'UNDEFINED_VALUE',
  )
})

describe('transactions', () => {
  const mark = (name, handle = db) => handle.insert(marks).values({ name })
  const marked = async () =>
    (await db.select().from(marks).orderBy(marks.name)).map(({ name }) => name)
  beforeEach(async () => void (await db.delete(marks)))

  test('a query on the outer handle joins the open transaction', async () => {
    const failure = new Error('undo')
    const work = async (tx) => {
      await mark('inner', tx)
      await mark('outer')
      expect(await marked()).toEqual(['inner', 'outer'])
      throw failure
    }
    await expect(db.transaction(work)).rejects.toBe(failure)
    await db.transaction(() => mark('lazy'))
    expect(await marked()).toEqual(['lazy'])
  })

  test('nested ones roll back alone, even side by side', async () => {
    await db.transaction(async () => {
      await mark('a')
      await Promise.allSettled([
        db.transaction(async () => [await mark('b'), await mark('a')]),
        db.transaction(async () => await mark('c')),
      ])
    })
    expect(await marked()).toEqual(['a', 'c'])
  })

  test("another request's query stays outside", async () => {
    let outside = () => {}
    const started = new Promise((resolve) => {
      outside = resolve
    }).then(() => mark('outside'))
    await db
      .transaction(async (tx) => [outside(), await mark('inside'), tx.rollback()])
      .catch(() => {})
    await started
    expect(await marked()).toEqual(['outside'])
  })

  test('work that outlives a rollback is refused, and not committed on its own', async () => {
    let late = Promise.resolve()
    await db
      .transaction(async (tx) => {
        late = new Promise((resolve) => setTimeout(resolve, 20)).then(() => mark('late'))
        tx.rollback()
      })
      .catch(() => {})
    await expect(late).rejects.toHaveProperty('cause.code', '25P01')
    expect(await marked()).toEqual([])
  })

  test('work that outlives its transaction runs on its own', async () => {
    let late = Promise.resolve()
    await db.transaction(async () => {
      late = new Promise((resolve) => setTimeout(resolve, 20)).then(() => mark('late'))
    })
    await late
    expect(await marked()).toEqual(['late'])
  })
})

test("a site's table is never taken for the framework's, even by a role named portico", async () => {
  await db.execute(sql`create table sessions (title text)`)
  expect(await db.execute(sql`insert into sessions values ('Yoga') returning *`)).toEqual([
    { title: 'Yoga' },
  ])
  expect(await db.$count(sql`public.sessions`)).toBe(1)
})

test('a commit that fails has its code on `cause`, and a slow statement does not outrun the limit', async () => {
  const site = await openSite({ config: { limits: { actionSeconds: 1 } } })
  await site.db.execute(sql`create table late (id int unique deferrable initially deferred)`)
  const attempt = (statement) =>
    site.db
      .transaction(() => site.db.execute(statement))
      .then(
        () => 'committed',
        ({ cause }) => cause.code,
      )
  expect(await attempt(sql`insert into late values (1), (1)`)).toBe('23505')
  expect(await attempt(sql`insert into late select 1 from pg_sleep(1.2)`)).toBe('QUERY_TIMEOUT')
  expect(await site.db.execute(sql`select * from late`)).toEqual([])
})
