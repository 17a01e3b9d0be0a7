import { inArray, sql } from 'drizzle-orm'
import { integer, pgTable } from 'drizzle-orm/pg-core'
import { expect, test } from 'vitest'
import { askServer, emptyDatabase } from '../support/processes.ts'
import { startPgBouncer } from '../support/proxies.ts'
import { openSite } from '../support/sites.ts'

const env = await emptyDatabase('server')
// One connection, so that it can be asked what it has prepared.
const { db } = await openSite({ env: { ...env, DATABASE_URL: `${env.DATABASE_URL}?max=1` } })
await askServer(
  env,
  'create table public.things as select n as id, (n = 1)::int as kind from generate_series(1, 20000) n',
)
const things = pgTable('things', { id: integer('id'), kind: integer('kind') })
const prepared = (pattern) =>
  db.execute(
    sql`select generic_plans, custom_plans from pg_prepared_statements where statement like ${pattern}`,
  )

test("a site's statement is prepared, and is planned for each call's values", async () => {
  const count = (kind) =>
    db.execute(sql`select count(*) as skewed from things where kind = ${kind}`)
  for (let call = 0; call < 10; call++) await count(0)
  expect(await count(1)).toEqual([{ skewed: 1 }])
  expect(await prepared('%as skewed%')).toEqual([{ generic_plans: 0, custom_plans: 11 }])
})

test('their number is bounded', async () => {
  for (let length = 1; length <= 100; length++)
    await db
      .select()
      .from(things)
      .where(inArray(things.id, Array(length).fill(1)))
  expect(await prepared('%things% in ($1%')).toHaveLength(64)
  for (let each = 0; each < 1100; each++) await db.execute(sql.raw(`select ${each}`))
  expect((await prepared('%')).length).toBeLessThanOrEqual(1000)
})

test('they outlast a migration by another process, in a transaction too', async () => {
  const read = () => db.execute(sql`select * from things where id = ${1}`)
  await Promise.all([read(), read()])
  await db.transaction(read)
  await askServer(env, "alter table public.things add note text default 'new', alter id type text")
  const expected = [{ id: '1', kind: 1, note: 'new' }]
  expect([await db.transaction(read), await read()]).toEqual([expected, expected])
})

test('none is prepared through PgBouncer', async () => {
  const url = new URL(`${env.DATABASE_URL}?prepare=false`)
  await askServer(
    env,
    `alter role portico in database ${url.pathname.slice(1)} set search_path = public`,
  )
  Object.assign(url, { port: await startPgBouncer(url.port), password: 'hush' })
  const pooled = await openSite({ env: { ...env, DATABASE_URL: url.href } })
  const ask = () =>
    pooled.db.execute(sql`select count(*) from pg_prepared_statements where ${1} = 1`)
  expect(await Promise.all([ask(), ask(), ask()])).toEqual(Array(3).fill([{ count: 0 }]))
})

test('a value is not rounded to the type that its column had before a migration', async () => {
  await askServer(env, 'create table public.gauges as select 0::real as level')
  const write = async () => {
    await db.execute(sql`update gauges set level = ${1234567.891}`)
    return (await askServer(env, 'select level::float8 from public.gauges'))[0].level
  }
  expect(await write()).toBe(1234567.875)
  const wider = 'alter table gauges alter level type double precision'
  await openSite({ files: { 'db/migrations/0001_wider.sql': wider }, env })
  await expect.poll(write).toBe(1234567.891)
})
