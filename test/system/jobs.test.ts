import { subscribe, unsubscribe } from 'node:diagnostics_channel'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { createPortal } from 'portico'
import { describe, expect, test, vi } from 'vitest'
import { startPostgres } from '../support/postgres.ts'
import { askServer, command, emptyDatabase, portico, serve } from '../support/processes.ts'
import { startPgBouncer } from '../support/proxies.ts'
import { atEnd, job, PUBLIC, script, writeFiles, writeSite } from '../support/sites.ts'

const LONG = { timeout: 70_000 }
const WORK = job(
  `console.log('begun', this.id, this.attempt)
   if (this.input.fails) throw new Error('Out of paint')
   await sleep(this.attempt === 1 ? this.input.ms : 0, undefined, { signal: this.signal })
   console.log('ended', this.id, this.attempt)`,
  'static attempts = 2; static retrySeconds = 0.1',
  'z.object({ ms: z.coerce.number().default(0), fails: z.coerce.boolean() })',
)
const site = (files = {}) =>
  writeSite({
    'app/config.ts': `export default { jobs: { folder: 'app/jobs', graceSeconds: 2 } }`,
    'app/jobs/work.ts': WORK,
    'actions/add.ts': `import Work from '../app/jobs/work.ts'\n${script(
      `const [ms, fails, count = 1] = ['ms', 'fails', 'count'].map((name) => this.input.get(name) || undefined)
       const ids = []
       while (ids.length < count) ids.push(await Work.enqueue(this, { ms, fails: Boolean(fails) }))
       this.json(ids[0])`,
      PUBLIC,
    )}`,
    ...files,
  })
const cwd = site()
const add = async ({ url }, query = '') => (await fetch(`${url}?action=add&${query}`)).json()
const said = (run, text) => expect.poll(() => run.output, LONG).toContain(text)
const left = (env) => askServer(env, `select attempts from portico.jobs where name = 'work'`)

async function work(env) {
  const run = portico(['jobs', 'work'], { cwd, env })
  await said(run, 'Ready for jobs')
  return run
}

// These wait out a lease, so they do so together.
describe.concurrent('a lease', () => {
  test.for(['server', 'embedded'])('frees the job of a killed process, on %s', async (engine) => {
    const env = await emptyDatabase(engine)
    const first = await serve(['start'], { cwd, env })
    const id = await add(first, 'ms=600000')
    await vi.waitUntil(() => first.output.includes(`begun ${id} 1`), LONG)
    await first.stop('SIGKILL')
    const second = await serve(['start'], { cwd, env })
    await vi.waitUntil(() => second.output.includes(`ended ${id} 2`), LONG)
    expect((await second.stop()).output).toContain('A job was cut off')
  })

  test('is renewed for a job that outlasts it', async () => {
    const env = await emptyDatabase('server')
    const both = [await serve(['start'], { cwd, env }), await serve(['start'], { cwd, env })]
    const id = await add(both[0], 'ms=46000')
    const output = () => both.map((each) => each.output).join()
    await vi.waitUntil(() => output().includes(`ended ${id}`), LONG)
    await Promise.all(both.map((each) => each.stop()))
    expect(output().match(/(begun|ended) \d+ \d+/g)).toEqual([`begun ${id} 1`, `ended ${id} 1`])
  })
})

test('SIGTERM lets a short job end, and hands a long one back without counting it', async () => {
  const env = await emptyDatabase('server')
  const run = await serve(['start'], { cwd, env })
  const [long, short] = [await add(run, 'ms=600000'), await add(run, 'ms=1000')]
  await said(run, `begun ${short}`)
  const { code, output } = await run.stop()
  expect([code, output.match(/ended \d+/g)]).toEqual([0, [`ended ${short}`]])
  expect(await left(env)).toEqual([{ attempts: 0 }])
  const next = await work(env)
  await said(next, `begun ${long} 1`)
  await next.stop()
})

test('a job that ends while the database is away is not run again, and work goes on', async () => {
  const server = await startPostgres()
  atEnd(server.remove)
  const env = await emptyDatabase('server', server.url)
  const run = await serve(['start', '--no-jobs'], { cwd, env })
  const worker = await work(env)
  const id = await add(run, 'ms=1500')
  await said(worker, `begun ${id}`)
  await server.stop()
  await said(worker, `ended ${id}`)
  await server.start()
  await expect.poll(() => left(env)).toEqual([])
  const next = await vi.waitFor(() => add(run), LONG)
  await said(worker, `ended ${next}`)
  expect([worker.output.match(/begun/g).length, run.output.includes('begun')]).toEqual([2, false])
  await Promise.all([run.stop(), worker.stop()])
})

test('three processes behind PgBouncer take each turn and each job once', async () => {
  const direct = await emptyDatabase('server')
  const cwd = site({
    'app/jobs/tick.ts': job(
      `console.log('tick', Math.floor(this.now / 2000))`,
      `static schedule = '*/2 * * * * *'`,
    ),
  })
  const url = new URL(`${direct.DATABASE_URL}?prepare=false`)
  await askServer(
    direct,
    `alter role portico in database ${url.pathname.slice(1)} set search_path = public`,
  )
  Object.assign(url, { port: await startPgBouncer(url.port), password: 'hush' })
  const env = { ...direct, DATABASE_URL: url.href }
  const all = await Promise.all([1, 2, 3].map(() => serve(['start'], { cwd, env })))
  const lines = (pattern) => all.flatMap(({ output }) => output.match(pattern) ?? [])
  await Promise.all(all.map((each) => add(each, 'count=100&ms=20')))
  await expect.poll(() => left(direct)).toEqual([])
  const before = lines(/tick \d+/g)
  await sleep(7000)
  await Promise.all(all.map((each) => each.stop()))
  const ticks = lines(/tick \d+/g).filter((tick) => !before.includes(tick))
  expect([ticks.length >= 2, new Set(ticks).size]).toEqual([true, ticks.length])
  expect([lines(/begun \d+/g).length, new Set(lines(/begun \d+/g)).size]).toEqual([300, 300])
  expect(lines(/"level":"error"|skipped/g)).toEqual([])
})

test.each(['server', 'embedded'])(
  'the commands list, run, retry and discard, on %s',
  async (engine) => {
    const env = await emptyDatabase(engine)
    const jobs = (...args) => command(['jobs', ...args], { cwd, env })
    const run = await serve(['start', '--no-jobs'], { cwd, env })
    expect((await jobs('run', 'work', '--input', '{"fails":false}')).stdout).toContain('is done')
    expect((await jobs('run', 'wrok')).stderr).toContain('Did you mean "work"')
    expect((await jobs('run', 'work', '--input', '{')).stderr).toContain('not JSON')

    const id = await add(run, 'fails=1')
    const doctor = async () => (await command(['doctor'], { cwd, env })).output
    await expect.poll(doctor, LONG).toContain('Nobody is working the job queue')
    const worker = await work(env)
    await said(worker, '"A job failed"')
    await expect
      .poll(async () => (await jobs('list')).stdout)
      .toMatch(/work\s+failed.*Out of paint/)
    expect(await doctor()).not.toContain('Nobody is working')
    expect((await jobs('retry', '--failed')).stdout).toContain('tried again: 1')
    await said(worker, `begun ${id} 3`)
    expect((await worker.stop()).code).toBe(0)
    expect((await jobs('discard', String(id))).code).toBe(0)
    expect(JSON.parse((await jobs('list', '--json')).stdout).total).toBe(0)
    await run.stop()
  },
)

test('a script enqueues for the running site, and dev reloads a job', async () => {
  const env = await emptyDatabase('embedded')
  const cwd = site({
    'db/seed.ts': `import Work from '../app/jobs/work.ts'
      export default (site) => Work.enqueue(site, { fails: false })`,
  })
  const run = await serve(['dev'], { cwd, env })
  expect((await command(['db', 'seed'], { cwd, env })).code).toBe(0)
  await said(run, 'ended')
  const source = readFileSync(join(cwd, 'app/jobs/work.ts'), 'utf8')
  writeFiles(cwd, { 'app/jobs/work.ts': source.replace('ended', 'finished') })
  await expect.poll(() => add(run).then(() => run.output), LONG).toContain('finished')
  await run.stop()
})

test('an idle process asks one question for mail and jobs, less often than every two seconds', async () => {
  const env = { ...(await emptyDatabase('server')), LOG_LEVEL: 'error' }
  const portal = await createPortal({ jobs: { folder: 'app/jobs' } }, { root: cwd, env })
  await expect.poll(() => askServer(env, 'select from portico.jobs')).toEqual([])
  const queries = []
  const listener = ({ query }) => queries.push(query)
  subscribe('tracing:postgres:query:start', listener)
  const started = performance.now()
  await vi.waitUntil(() => queries.length >= 5, LONG)
  unsubscribe('tracing:postgres:query:start', listener)
  await portal.close()
  expect(performance.now() - started).toBeGreaterThan(4 * 2000)
  expect(queries.filter((text) => !text.startsWith('select json_build_array'))).toEqual([])
})
