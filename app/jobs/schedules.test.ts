import { sql } from 'drizzle-orm'
import { Jobs } from 'portico'
import { beforeEach, expect, test } from 'vitest'
import { job, openSite } from '../../test/support/sites.ts'
import { readCron } from './recurrence.ts'

const DAY = 86_400
const portal = await openSite({
  config: { jobs: { folder: 'app/jobs' }, timeZone: 'Asia/Tokyo' },
  files: {
    'app/jobs/nightly.ts': job('await globalThis.onTurn(this)', `static schedule = '0 6 * * *'`),
  },
})
const queue = Jobs.for(portal)
const schedule = async () => (await queue.schedules())[0]
const reachTurn = async () =>
  portal.advance(((await schedule()).nextRunAt - portal.now()) / 1000 + 1)

beforeEach(() => {
  globalThis.onTurn = () => {}
})

test("it runs at its time in the site's zone, and not at start", async () => {
  expect(await portal.runJobs()).toEqual([])
  expect((await schedule()).nextRunAt.toISOString()).toMatch(/T21:00:00/)
  await reachTurn()
  expect([(await portal.runJobs()).length, (await portal.runJobs()).length]).toEqual([1, 0])
  expect(await schedule()).toMatchObject({ lastStatus: 'done', skippedAt: null })
})

test('missed turns are caught up once', async () => {
  portal.advance(5 * DAY)
  expect([(await portal.runJobs()).length, (await portal.runJobs()).length]).toEqual([1, 0])
})

test('a turn is skipped, on record, while the last run is going', async () => {
  await queue.runNow('nightly')
  await portal.db.execute(
    sql`update portico.jobs set attempts = 1, due_at = 'infinity' where name = 'nightly'`,
  )
  await reachTurn()
  expect(await portal.runJobs()).toEqual([])
  expect(await schedule()).toMatchObject({ lastStatus: 'running', skippedAt: expect.any(Date) })
  expect(await queue.runNow('nightly')).toBe(false)
  await portal.db.execute(sql`delete from portico.jobs`)
})

test('a run that failed for good holds no later turn up', async () => {
  await queue.runNow('nightly')
  await portal.db.execute(sql`update portico.jobs set status = 'failed', last_error = 'No.'`)
  await reachTurn()
  expect(await portal.runJobs()).toMatchObject([{ status: 'done' }])
})

test('a schedule that has left the code stops', async () => {
  await portal.db.execute(
    sql`insert into portico.schedules values ('old', '* * * * * UTC', '2020-01-01')`,
  )
  await reachTurn()
  expect((await portal.runJobs()).map(({ name }) => name)).toEqual(['nightly'])
  expect([await queue.count({ name: 'old' }), (await queue.schedules()).length]).toEqual([0, 1])
})

test('an administrator runs it out of turn, and its turn stays', async () => {
  const { nextRunAt } = await schedule()
  const ada = await portal.logon('ada', { groups: ['admin'] })
  const page = await (await ada.open('admin/jobs')).submit('Run now')
  expect((await page.submit('Run now')).messages).toEqual(['Its last run has not ended yet.'])
  expect([(await portal.runJobs()).length, (await schedule()).nextRunAt]).toEqual([1, nextRunAt])
})

/** The turns that a process takes which looks every five minutes. */
async function turnsOf(cron, timeZone, from, hours) {
  const { turnAfter } = await readCron(cron, timeZone)
  const turns = []
  let reckonedAt = new Date(from)
  for (let minutes = 0; minutes <= hours * 60; minutes += 5) {
    const now = new Date(Date.parse(from) + minutes * 60_000)
    if (turnAfter(reckonedAt) > now) continue
    turns.push(now.toISOString().slice(5, 16))
    reckonedAt = now
  }
  return turns
}

test.each([
  ['Europe/Berlin', '2027-03-27T00:00Z', ['03-27T01:30', '03-28T01:30', '03-29T00:30']],
  ['Europe/Berlin', '2027-10-30T00:00Z', ['10-30T00:30', '10-31T00:30', '11-01T01:30']],
  ['America/New_York', '2027-03-13T00:00Z', ['03-13T07:30', '03-14T07:30', '03-15T06:30']],
])('02:30 comes once a day in %s around %s', async (timeZone, from, turns) => {
  expect(await turnsOf('30 2 * * *', timeZone, from, 70)).toEqual(turns)
})

test('an hourly job runs in each hour that there is', async () => {
  for (const from of ['2027-03-27T22:10Z', '2027-10-30T22:10Z'])
    expect(await turnsOf('0 * * * *', 'Europe/Berlin', from, 6)).toHaveLength(6)
})
