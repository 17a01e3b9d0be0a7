import { setTimeout as sleep } from 'node:timers/promises'
import { describe, expect, test } from 'vitest'
import { openServerEngine } from '../../db/server-engine.ts'
import { startPostgres } from '../support/postgres.ts'
import { askServer, emptyDatabase } from '../support/processes.ts'
import { startPgBouncer, startRelay } from '../support/proxies.ts'
import { atEnd } from '../support/sites.ts'

const WATCH_MS = 200
const files = { 'pg_hba.conf': 'host all portico all trust\nhost all all all scram-sha-256' }
const [server, spare] = await Promise.all([startPostgres({ files }), startPostgres()])
atEnd(server.remove)
atEnd(spare.remove)
const admin = (statement) => askServer({ DATABASE_URL: server.url }, statement)
await admin('alter role portico set search_path = public')
await admin('create table boats as select 1 as id union select 2')

async function open(url) {
  const engine = await openServerEngine(url, WATCH_MS)
  atEnd(engine.close)
  return engine
}
const through = (port, query = '') => `postgres://portico:hush@127.0.0.1:${port}/postgres?${query}`
const ask = (connection, sql, ...params) =>
  connection.query({ sql, params, rowsAs: 'arrays', prepare: params.length > 0 })
const outcome = (work) =>
  work.then(
    () => 'served',
    (error) => (error.meansUnavailable ? 'unavailable' : `${error.code} ${error.message}`),
  )
const many = (count, work) => Promise.all(Array.from({ length: count }, work))

describe.each([
  ['directly', async () => server.port, ''],
  ['through PgBouncer', () => startPgBouncer(server.port), 'prepare=false'],
])('%s', (_, portOf, query) => {
  test('silent connections fail their statements, and new ones take over', async () => {
    const relay = await startRelay(await portOf())
    const engine = await open(through(relay.port, `max=4&${query}`))
    for (const count of [1, 12]) {
      await many(4, () => ask(engine, 'select pg_sleep(0.1)'))
      relay.silence()
      const outcomes = await many(count, () => outcome(ask(engine, 'select $1::int', 1)))
      expect(outcomes[0]).toBe('unavailable')
      expect(await many(4, () => outcome(ask(engine, 'select 1')))).toEqual(Array(4).fill('served'))
    }
  })

  test('long statements and pauses are not cut short, even as others go silent', async () => {
    const relay = await startRelay(await portOf())
    const engine = await open(through(relay.port, query))
    const long = engine.transaction(async (inner) => {
      await ask(inner, 'select pg_sleep($1)', 1.5)
      await sleep(1000)
      await inner.script(`set local role pg_monitor; create temp table t (id int);
        do $$ begin raise notice 'half'; perform pg_sleep(1); end $$; reset role;
        create function pg_temp.slow() returns trigger language plpgsql as 'begin perform pg_sleep(1); return new; end';
        create constraint trigger slow after insert on t initially deferred for each row execute function pg_temp.slow();
        insert into t values (1)`)
    })
    await sleep(50)
    await ask(engine, 'select 1')
    relay.silence(1)
    const lost = outcome(ask(engine, 'select 2'))
    expect(await Promise.race([lost, long])).toBe('unavailable')
    expect(await outcome(long)).toBe('served')
  })
})

test('the locks of a silent transaction are freed, and its writes are gone', async () => {
  const relay = await startRelay(server.port)
  const engine = await open(through(relay.port))
  const lost = engine.transaction(async (inner) => {
    await ask(inner, 'delete from boats')
    relay.silence()
  })
  expect(await outcome(lost)).toBe('unavailable')
  expect(await ask(engine, 'select id from boats for update')).toHaveLength(2)
})

test('a long statement goes on while the server cannot be asked about it', async () => {
  const relay = await startRelay(server.port)
  const unreachable = await open(through(relay.port, 'connect_timeout=1'))
  relay.isDead = true
  const pooler = await startPgBouncer(server.port, 'default_pool_size = 1')
  const queued = await open(through(pooler, 'prepare=false'))
  const sleeps = [
    ask(unreachable, 'select pg_sleep(3.5)'),
    many(3, () => ask(queued, 'select pg_sleep(1.2)')),
  ]
  expect(await Promise.all(sleeps.map(outcome))).toEqual(['served', 'served'])
})

test("waiting for locks and in PgBouncer's queue is not taken for silence", async () => {
  const pooler = await startPgBouncer(server.port, 'default_pool_size = 3')
  const engines = await many(2, () => open(through(pooler, 'prepare=false')))
  const queueUp = (_, index) =>
    engines[index % 2].transaction(async (inner) => {
      await ask(inner, 'select pg_advisory_xact_lock($1)', 1)
      await sleep(index % 8 === 0 ? 700 : 20)
    })
  const outcomes = await many(40, (_, index) => outcome(queueUp(_, index)))
  expect([...new Set(outcomes)]).toEqual(['served'])
})

test('the next host takes over from one that has vanished', async () => {
  const relay = await startRelay(server.port)
  const engine = await open(through(`${relay.port},127.0.0.1:${spare.port}`, 'connect_timeout=1'))
  relay.isDead = true
  relay.silence()
  expect(await outcome(ask(engine, 'select 1'))).toBe('unavailable')
  expect(await ask(engine, 'select inet_server_port()')).toEqual([[spare.port]])
})

test('a standby is unavailable for writes, and is left for the primary', async () => {
  await spare.stop()
  spare.write('standby.signal', '')
  await spare.start()
  const relay = await startRelay(spare.port)
  const engine = await open(through(relay.port))
  const write = () => outcome(engine.transaction((inner) => ask(inner, 'create temp table t ()')))
  expect(await write()).toBe('unavailable')
  relay.to = server.port
  await expect.poll(write).toBe('served')
})

test.each([
  ['its password changes', `alter role NAME password 'new'`, `alter role NAME password 'old'`],
  ['its role may not log on', 'alter role NAME nologin', 'alter role NAME login'],
  ['it is full', 'alter role NAME connection limit 0', 'alter role NAME connection limit 9'],
  ['it is dropped', 'drop database NAME with (force)', 'create database NAME'],
  [
    'it takes no connections',
    'alter database NAME allow_connections false',
    'alter database NAME allow_connections true',
  ],
  [
    'the role may not connect',
    'revoke connect on database NAME from public',
    'grant connect on database NAME to public',
  ],
])('the database is unavailable while %s', async (_, harm, mend) => {
  const name = (await emptyDatabase('server', server.url)).DATABASE_URL.split('/').at(-1)
  await admin(`create role ${name} login password 'old'`)
  const engine = await open(`postgres://${name}:old@127.0.0.1:${server.port}?connect_timeout=1`)
  await admin(harm.replace('NAME', name))
  await admin(
    `select pg_terminate_backend(pid, 5000) from pg_stat_activity where usename = '${name}'`,
  )
  for (const _ of [1, 2]) expect(await outcome(ask(engine, 'select 1'))).toBe('unavailable')
  await admin(mend.replace('NAME', name))
  await expect.poll(() => outcome(ask(engine, 'select 1'))).toBe('served')
})

test('time limits, clashes and a lack of room mean unavailable, and mistakes do not', async () => {
  const engine = await open(through(server.port))
  const steps = (...list) =>
    outcome(
      engine.transaction(async (inner) => {
        for (const step of list) await (step.call ? step() : ask(inner, step))
      }),
    )
  const touch = (id) => `update boats set id = id where id = ${id}`
  const pause = () => sleep(300)
  expect([
    await steps('set local statement_timeout = 10', 'select pg_sleep(1)'),
    await steps('set local idle_in_transaction_session_timeout = 10', pause, 'select 1'),
    await steps(touch(1), () => engine.script(`set local lock_timeout = 10; ${touch(1)}`)),
    await steps(
      'set transaction isolation level repeatable read',
      'select from boats',
      () => ask(engine, touch(1)),
      touch(1),
    ),
    await steps('set local temp_file_limit = 0', 'select count(*) from generate_series(1, 900000)'),
    await steps(`do $$ begin raise disk_full; end $$`),
  ]).toEqual(Array(6).fill('unavailable'))
  const crossed = [steps(touch(1), pause, touch(2)), steps(touch(2), pause, touch(1))]
  expect((await Promise.all(crossed)).sort()).toEqual(['served', 'unavailable'])
  for (const mistake of ['selec', 'select 1 / 0', 'select $1::int', 'select from nothing'])
    expect(await steps(mistake)).toMatch(/^(42|22|08P01)/)
})

test("PgBouncer's own errors mean unavailable", async () => {
  const port = await startPgBouncer(server.port, 'default_pool_size = 1\nquery_wait_timeout = 1')
  const engine = await open(through(port, 'prepare=false'))
  await engine.transaction(async () => {
    expect(await outcome(ask(engine, 'select 1'))).toBe('unavailable')
  })
  await expect.poll(() => outcome(ask(engine, 'select 1'))).toBe('served')
})
