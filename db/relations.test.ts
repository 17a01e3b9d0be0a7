import { PGlite } from '@electric-sql/pglite'
import { eq, sql } from 'drizzle-orm'
import * as pg from 'drizzle-orm/pg-core'
import { drizzle } from 'drizzle-orm/pglite'
import { expect, test } from 'vitest'
import { openSite } from '../test/support/sites.ts'

const KINDS = `create table kinds (id int primary key, big bigint, exact numeric[], f real, at timestamptz, local timestamp,
  day date, days date[], clock time, doc json, docs jsonb[], grid int[][], spot point, edge line, address inet, key uuid, span interval)`
const portal = await openSite({
  files: {
    'db/migrations/1.sql': `
      create extension citext; create extension if not exists pg_trgm; create extension pgcrypto;
      create table boats (id int primary key, name citext, keeper_id int, built timestamptz);
      create table trips (boat_id int, miles numeric); ${KINDS}`,
    'db/schema/boats.ts': `
      import { integer, numeric, pgTable, text, timestamp } from 'drizzle-orm/pg-core'
      export const boats = pgTable('boats', { id: integer().primaryKey(), name: text(), keeperId: integer('keeper_id'), built: timestamp({ withTimezone: true }) })
      export const trips = pgTable('trips', { boatId: integer('boat_id'), miles: numeric() })`,
    'db/schema/relations.ts': `
      import { relations } from 'drizzle-orm'
      import { users } from 'portico'
      import { boats, trips } from './boats.ts'
      export const ofBoats = relations(boats, ({ one, many }) => ({ keeper: one(users, { fields: [boats.keeperId], references: [users.id] }), trips: many(trips) }))
      export const ofTrips = relations(trips, ({ one }) => ({ boat: one(boats, { fields: [trips.boatId], references: [boats.id] }) }))`,
  },
})
const { db } = portal

test("db.query reads related rows of the site's schema, in a transaction too", async () => {
  const { user } = await portal.accounts.create({ username: 'mara' })
  await db.execute(sql`insert into boats values (1, 'Heron', ${user.id}, '2020-01-01')`)
  const found = await db.transaction(async (tx) => {
    await tx.execute(sql`insert into trips values (1, 2.50)`)
    return tx.query.boats.findMany({
      with: { keeper: { columns: { username: true } }, trips: true },
    })
  })
  expect(found).toMatchObject([
    { built: new Date('2020-01-01'), keeper: { username: 'mara' }, trips: [{ miles: '2.5' }] },
  ])
  expect(await db.query.boats.findFirst({ where: ({ name }) => eq(name, 'HERON') })).toMatchObject({
    id: 1,
  })
})

test("PostgreSQL's own extensions are there", async () => {
  const [row] = await db.execute(
    sql`select similarity('oar', 'oar') as alike, length(digest('', 'md5'))`,
  )
  expect(row).toEqual({ alike: 1, length: 16 })
})

test("each kind of column reads as with Drizzle's own driver", async () => {
  const kinds = pg.pgTable('kinds', {
    id: pg.integer(),
    big: pg.bigint({ mode: 'number' }),
    exact: pg.numeric().array(),
    f: pg.real(),
    at: pg.timestamp({ withTimezone: true }),
    local: pg.timestamp({ mode: 'string' }),
    day: pg.date({ mode: 'date' }),
    days: pg.date().array(),
    clock: pg.time(),
    doc: pg.json(),
    docs: pg.jsonb().array(),
    grid: pg.integer().array().array(),
    spot: pg.point({ mode: 'xy' }),
    edge: pg.line(),
    address: pg.inet(),
    key: pg.uuid(),
    span: pg.interval(),
  })
  const row = {
    id: 1,
    big: 2 ** 40,
    exact: ['1.50'],
    f: 0.5,
    at: new Date(1e12),
    local: '2020-01-02 03:04:05',
    day: new Date('2020-01-02'),
    days: ['2020-01-02'],
    clock: '03:04:05',
    doc: [{ a: null }],
    docs: [{ b: 1 }],
    grid: [[1], [2]],
    spot: { x: 1, y: 2 },
    edge: [1, 2, 3],
    address: '192.0.2.1',
    key: crypto.randomUUID(),
    span: '1 mon',
  }
  const own = drizzle(new PGlite())
  await own.execute(KINDS)
  const [ours, theirs] = await Promise.all(
    [db, own].map((each) => each.insert(kinds).values(row).returning()),
  )
  await own.$client.close()
  expect([ours, theirs]).toEqual([[row], [row]])
})
