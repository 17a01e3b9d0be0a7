import { sql } from 'drizzle-orm'
import { expect, test } from 'vitest'
import { register } from '../../test/support/people.ts'
import { openSite } from '../../test/support/sites.ts'
import { cleanUp, vacuum } from './clean-up.ts'

const portal = await openSite()
const { db } = portal
const TABLES = ['sessions', 'throttles', 'links', 'outbox', 'audit']

async function filledAfter(days, keepDays = 365) {
  const clock = () => new Date(Date.now() + days * 86_400_000)
  await cleanUp({ db, clock, config: { audit: { keepDays } } }, new AbortController().signal)
  const counts = await Promise.all(
    TABLES.map((name) => db.$count(sql`portico.${sql.identifier(name)}`)),
  )
  return TABLES.filter((_, index) => counts[index] > 0)
}

test('each kind of row goes when its time is up, and no sooner', async () => {
  await register(portal)
  await portal.mail()
  await db.execute(
    sql`insert into portico.throttles select n, 'many', 1, now() from generate_series(1, 2500) n`,
  )
  expect(await filledAfter(0)).toEqual(TABLES)
  expect(await filledAfter(2)).toEqual(['links', 'outbox', 'audit'])
  expect(await filledAfter(31)).toEqual(['audit'])
  expect(await filledAfter(366, false)).toEqual(['audit'])
  expect(await filledAfter(366)).toEqual([])
})

test('vacuum gives back the space of deleted rows', async () => {
  await db.execute(sql`create table bloat as select generate_series(1, 5000)`)
  await db.execute(sql`delete from bloat`)
  const size = async () =>
    (await db.execute(sql`select pg_relation_size('bloat') as bytes`))[0].bytes
  expect(await size()).toBeGreaterThan(0)
  await expect.poll(() => vacuum({ db }, new AbortController().signal).then(size)).toBe(0)
})
