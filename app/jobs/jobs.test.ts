import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { sql } from 'drizzle-orm'
import { pgTable, serial } from 'drizzle-orm/pg-core'
import { Jobs, model } from 'portico'
import { beforeEach, expect, test } from 'vitest'
import { control, job, openSite, script } from '../../test/support/sites.ts'

const ON = { jobs: { folder: 'app/jobs' } }
const portal = await openSite({
  files: {
    'app/config.ts': `
      import Note from './jobs/note.ts'
      export default {
        jobs: { folder: 'app/jobs' },
        hooks: { register: (event) => Note.enqueue(event, { text: event.user.username }) },
      }`,
    'app/jobs/note.ts': job(
      'await globalThis.onNote(this)',
      '',
      'z.object({ text: z.string(), on: z.coerce.date().optional() })',
    ),
    'app/jobs/strict.ts': job('', '', 'z.object({ on: z.date() })'),
    'app/jobs/brief.ts': job(
      'await globalThis.onNote(this)',
      'static timeLimitSeconds = 0.3; static attempts = 1',
    ),
    'app/jobs/_classes.ts': `
      import Brief from './brief.ts'
      import Note from './note.ts'
      import Strict from './strict.ts'
      globalThis.jobClasses = { Brief, Note, Strict }`,
    'actions/order.ts': `import '../app/jobs/_classes.ts'\n${script('this.json(1)')}`,
    'controls/order.ts': control(`
      await this.db.transaction(async () => {
        await globalThis.jobClasses.Note.enqueue(this, { text: 'ordered' })
        if (this.input.get('fail')) this.reject('No.')
      })`),
  },
})
const { Brief, Note, Strict } = globalThis.jobClasses
const queue = Jobs.for(portal)
const ada = await portal.logon('ada', { groups: ['admin'] })
const statuses = async () => (await portal.runJobs()).map(({ status }) => status)
let seen = []

beforeEach(async () => {
  await portal.db.execute(sql`delete from portico.jobs`)
  seen = []
  globalThis.onNote = ({ input }) => seen.push(input.text)
})

test('a job is enqueued with its transaction, and not if that is rolled back', async () => {
  await ada.post('order', { fail: 'yes' })
  expect(await queue.count()).toBe(0)
  await ada.post('order')
  expect(await portal.runJobs()).toEqual([{ id: expect.any(Number), name: 'note', status: 'done' }])
  expect([seen, await queue.count()]).toEqual([['ordered'], 0])
})

test("a job fails with a model's write that it forgot to await", async () => {
  const Missing = model(pgTable('missing', { id: serial('id').primaryKey() }), { fields: {} })
  globalThis.onNote = (job) => void Missing.for(job).unrestricted().create({})
  await Brief.enqueue(portal)
  expect(await statuses()).toEqual(['failed'])
})

test('a forgotten write that fails after its job has ended is logged', async () => {
  const Missing = model(pgTable('missing', { id: serial('id').primaryKey() }), { fields: {} })
  globalThis.onNote = (job) => seen.push(job)
  await Brief.enqueue(portal)
  await portal.runJobs()
  void Missing.for(seen[0]).unrestricted().create({})
  await expect.poll(() => portal.log.join()).toContain('nothing awaited')
})

test('a job that throws is not over until its forgotten write is', async () => {
  await portal.db.execute(sql`create table slow (id serial primary key)`)
  const Slow = model(pgTable('slow', { id: serial('id').primaryKey() }), {
    fields: {},
    hooks: { afterCreate: () => sleep(50).then(() => void seen.push('written')) },
  })
  globalThis.onNote = (job) => {
    void Slow.for(job).unrestricted().create({})
    throw new Error('Half-way')
  }
  await Brief.enqueue(portal)
  expect([await statuses(), seen]).toEqual([['failed'], ['written']])
})

test('a hook and another job can enqueue one, and a job can send mail', async () => {
  globalThis.onNote = async (job) => {
    seen.push(job.input.text)
    if (job.input.text === 'mara') await Note.enqueue(job, { text: 'next' })
    else await job.mail.send('approved', 'mara@example.org', { user: { username: 'mara' } })
  }
  await portal.logon('mara')
  expect([await statuses(), seen]).toEqual([
    ['done', 'done'],
    ['mara', 'next'],
  ])
  expect(await portal.mail('mara@example.org')).toHaveLength(1)
})

test('it waits for its time', async () => {
  await Note.enqueue(portal, { text: 'later' }, { at: new Date(Number(portal.now()) + 60_000) })
  expect(await statuses()).toEqual([])
  portal.advance(61)
  expect(await statuses()).toEqual(['done'])
})

test('a key keeps duplicates out until the job is done, and a job may enqueue its successor', async () => {
  const add = (context, text) => Note.enqueue(context, { text }, { key: 7 })
  const ids = await Promise.all([add(portal, 'first'), add(portal, 'first'), add(portal, 'first')])
  expect(ids.filter(Boolean)).toHaveLength(1)
  globalThis.onNote = async (job) => {
    seen.push(job.input.text)
    if (job.input.text === 'first') await add(job, 'second')
  }
  await portal.runJobs()
  expect(seen).toEqual(['first', 'second'])
  expect(await add(portal, 'third')).toEqual(expect.any(Number))
})

test('input is checked as it is given, as it will be stored, and as it is read', async () => {
  expect(() => Note.enqueue(portal, { text: 1 })).toThrow(/"note" does not fit.*text:/)
  expect(() => Strict.enqueue(portal, { on: new Date() })).toThrow('z.coerce.date()')
  expect(() => Brief.enqueue(portal, { text: 'x' })).toThrow('takes no input')
  expect(() => Note.enqueue(portal, { text: 'x' }, { at: new Date('no') })).toThrow('valid Date')
  for (const options of [new Date(), { runAt: new Date() }])
    expect(() => Note.enqueue(portal, { text: 'x' }, options)).toThrow('only the options')
  expect(() => Note.enqueue(portal, { text: '漢'.repeat(400_000) })).toThrow('over 1 MB')
  const nameless = Object.defineProperty(class extends Brief {}, 'name', { value: Brief.name })
  expect(() => nameless.enqueue(portal)).toThrow('no job of this site')
  expect(() => Note.enqueue({ text: 'x' })).toThrow('the context as its first argument')

  globalThis.onNote = ({ input }) => seen.push(input)
  const input = { text: 'nul \0 and \ud800', on: new Date(0) }
  await Note.enqueue(portal, input)
  const id = await Note.enqueue(portal, input)
  await portal.db.execute(sql`update portico.jobs set input = '{"words": 1}' where id = ${id}`)
  expect([(await statuses()).sort(), seen]).toEqual([['done', 'failed'], [input]])
})

test('a failure is tried again after ever longer waits, and is then kept', async () => {
  globalThis.onNote = ({ input, attempt }) => {
    seen.push(attempt)
    throw new Error(`No card ${input.text}`)
  }
  const id = await Note.enqueue(portal, { text: '4111-1111' })
  for (const wait of [15, 60, 240, 960]) {
    expect(await statuses()).toEqual(['waiting'])
    portal.advance(wait - 5)
    expect(await statuses()).toEqual([])
    portal.advance(5)
  }
  expect([await statuses(), seen]).toEqual([['failed'], [1, 2, 3, 4, 5]])
  portal.advance(1000)
  expect(await queue.list()).toMatchObject([{ id, status: 'failed', lastError: 'No card …' }])

  const page = await (await portal.logon('ada')).open('admin/jobs')
  expect(page.text).toContain('No card …')
  expect(page.body + portal.log.join()).not.toContain('4111')
  globalThis.onNote = () => {}
  expect((await page.submit('Retry')).messages).toEqual(['The job will be tried again.'])
  expect(await statuses()).toEqual(['done'])
  expect((await page.submit('Retry')).status).toBe(422)
})

test.each([
  [{ status: 402, message: 'Card declined' }, 'Card declined'],
  [new AggregateError([new Error('One'), new Error('Two')]), 'One; Two'],
  [new Error('No ADA@EXAMPLE.ORG'), 'No …'],
  [new Error('No /?to=ada%40example.org'), 'No /?to=…'],
])('what it throws is told without its input (%#)', async (thrown, error) => {
  globalThis.onNote = () => Promise.reject(thrown)
  await Note.enqueue(portal, { text: 'ada@example.org' })
  expect(await portal.runJobs()).toMatchObject([{ error }])
})

test('its queries take two connections at most, however many it starts', async () => {
  const atOnce = new Set()
  globalThis.onNote = async ({ db }) => {
    const asking = sql`select pg_sleep(0.05), (select count(*)::int from pg_stat_activity
      where datname = current_database() and state = 'active' and query like '%pg_sleep(0.05)%') as count`
    for (const [{ count }] of await Promise.all(
      Array.from({ length: 12 }, () => db.execute(asking)),
    ))
      atOnce.add(count)
  }
  await Note.enqueue(portal, { text: 'x' })
  expect(await statuses()).toEqual(['done'])
  expect(Math.max(...atOnce)).toBeLessThanOrEqual(2)
})

test('an administrator discards a job', async () => {
  await Note.enqueue(portal, { text: 'never' })
  const page = await (await ada.open('admin/jobs')).submit('Discard')
  expect([page.messages, await statuses()]).toEqual([['The job was discarded.'], []])
  expect(await portal.audit.count({ event: 'job.discard' })).toBe(1)
})

test('at its time limit a job is signalled, rolled back, and loses the database', async () => {
  const insert = (job, name) => job.db.execute(sql`insert into portico.groups values (${name})`)
  globalThis.onNote = async (job) => {
    const aborted = new Promise((resolve) => job.signal.addEventListener('abort', resolve))
    await job.db.transaction(() => insert(job, 'in-time').then(() => aborted)).catch(() => {})
    await aborted
    seen.push(await insert(job, 'too-late').catch(() => 'refused'))
  }
  await Brief.enqueue(portal)
  expect(await portal.runJobs()).toMatchObject([
    { status: 'failed', error: expect.stringContaining('over 0.3 seconds') },
  ])
  await expect.poll(() => seen).toEqual(['refused'])
  expect(await portal.db.execute(sql`select from portico.groups where name like '%-%'`)).toEqual([])
})

test('a job that ended its process in each attempt is not started again', async () => {
  const id = await Note.enqueue(portal, { text: 'fatal' })
  await portal.db.execute(sql`update portico.jobs set attempts = 5 where id = ${id}`)
  expect([await statuses(), seen]).toEqual([['failed'], []])
})

test('the result of an attempt that was taken over is ignored', async () => {
  globalThis.onNote = ({ db, id }) =>
    db.execute(sql`update portico.jobs set attempts = attempts + 1 where id = ${id}`)
  await Note.enqueue(portal, { text: 'slow' })
  await portal.runJobs()
  expect(await queue.list()).toMatchObject([{ status: 'running', attempts: 2 }])
})

test('a kind of job that this process does not know is left alone', async () => {
  await portal.db.execute(sql`insert into portico.jobs (name, status, created_at, due_at)
    values ('newer', 'queued', now(), now() - interval '1 day')`)
  await Note.enqueue(portal, { text: 'known' })
  expect(await statuses()).toEqual(['done'])
  expect(await queue.list()).toMatchObject([{ name: 'newer', status: 'waiting', attempts: 0 }])
})

test('four run at once, and mail does not wait for them', async () => {
  let release = () => {}
  const released = new Promise((resolve) => {
    release = resolve
  })
  globalThis.onNote = () => seen.push('begun') && released
  for (let count = 0; count < 6; count++) await Note.enqueue(portal, { text: 'slow' })
  const running = portal.runJobs()
  await expect.poll(() => queue.count({ status: 'running' })).toBe(4)
  await portal.client().post('emailpw', { username: 'ada' })
  expect([(await portal.mail('ada@example.org')).length, seen.length]).toEqual([1, 4])
  release()
  expect(await running).toHaveLength(6)
})

test.runIf(process.env.TEST_DATABASE_URL)(
  'however many jobs hold a transaction, pages and mail still get a connection',
  async () => {
    let release = () => {}
    globalThis.released = new Promise((resolve) => {
      release = resolve
    })
    const busy = await openSite({
      config: { jobs: { folder: 'app/jobs', concurrency: 12 } },
      files: {
        'app/jobs/hold.ts': job(
          'await this.db.transaction(() => globalThis.onNote() && globalThis.released)',
        ),
        'controls/fill.ts': `import Hold from '../app/jobs/hold.ts'\n${control('for (let n = 0; n < 12; n++) await Hold.enqueue(this)')}`,
      },
    })
    globalThis.onNote = () => seen.push('holding')
    await (await busy.logon('ada')).post('fill')
    const running = busy.runJobs()
    await expect.poll(() => seen.length).toBeGreaterThanOrEqual(8)
    await busy.client().post('emailpw', { username: 'ada' })
    expect([(await busy.mail()).length, seen.length]).toEqual([1, 8])
    release()
    expect(await running).toHaveLength(12)
  },
)

test.runIf(process.env.TEST_DATABASE_URL)(
  "a statement in a job's transaction ends at the time limit, and frees its connection",
  async () => {
    const sleep = 'this.db.execute(sql`select pg_sleep(600)`)'
    const limit = 'static timeLimitSeconds = 0.5; static attempts = 1'
    const slow = await openSite({
      config: { jobs: { folder: 'app/jobs' } },
      files: {
        'app/jobs/outer.ts': job(`await this.db.transaction(() => ${sleep})`, limit),
        'app/jobs/inner.ts': job(
          `await this.db.transaction(() => this.db.transaction(() => ${sleep}))`,
          limit,
        ),
        'controls/fill.ts': `import Outer from '../app/jobs/outer.ts'; import Inner from '../app/jobs/inner.ts'\n${control('await Outer.enqueue(this); await Inner.enqueue(this)')}`,
      },
    })
    await (await slow.logon('ada')).post('fill')
    expect(await slow.runJobs()).toMatchObject([{ status: 'failed' }, { status: 'failed' }])
    const sleepers = sql`select from pg_stat_activity where wait_event = 'PgSleep' and datname = current_database()`
    await expect.poll(() => slow.db.execute(sleepers)).toEqual([])
  },
)

test.each([
  [job('', `static schedule = '0 6 * *'`), 'It needs five fields'],
  [job('', `static schedule = '0 25 * * *'`), 'the schedule "0 25 * * *" cannot be used'],
  [job('', `static schedule = '0 6 30 2 *'`), 'cannot be used'],
  [job('', `static schedule = '@daily'`, 'z.number()'), 'gives it no input'],
  [job('', 'static attempts = 0'), '"static attempts" must be'],
  ['export default {}', 'exports no Job class'],
])('a wrong job stops the start (%#)', async (source, message) => {
  const opening = openSite({ files: { 'app/jobs/wrong.ts': source }, config: ON })
  await expect(opening).rejects.toThrow(message)
  await expect(opening).rejects.toThrow(join('app', 'jobs', 'wrong.ts'))
})

test('without the setting, the folder is not read and there is no page', async () => {
  const site = await openSite({ files: { 'app/jobs/paint.ts': 'throw new Error("Not a job")' } })
  const admin = await site.logon('ada', { groups: ['admin'] })
  expect((await admin.open('?action=admin/jobs')).status).toBe(404)
  expect((await admin.open('admin')).text).not.toContain('Jobs')
  expect(() => Note.enqueue(site, { text: 'x' })).toThrow('Jobs are off')
})
