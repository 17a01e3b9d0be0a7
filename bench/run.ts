// npm run bench [-- own peers rows scale jobs memory waits]. docs/performance.md has the method.
import { mkdtempSync, rmSync } from 'node:fs'
import { cpus, tmpdir } from 'node:os'
import { join } from 'node:path'
import { httpBrowser } from '../test/support/http-browser.ts'
import { startPostgres } from '../test/support/postgres.ts'
import {
  PORTICO,
  residentMb,
  SITE,
  startPeer,
  startPortico,
  stopAll,
  writeTemplate,
} from './contenders.ts'
import { measureJobs } from './jobs.ts'
import { interleave, load, loadDuringLogons, round, timed } from './load.ts'
import { measureOwnPages } from './own-pages.ts'
import { measureRows } from './rows.ts'
import { nameOf, seed } from './seed.ts'
import { measureWaits } from './waits.ts'

const ACCOUNTS = 10_000
const MANY_ACCOUNTS = 1_000_000

const folder = mkdtempSync(join(tmpdir(), 'portico-bench-'))
const server = await startPostgres({ settings: [] })
const seeded = (accounts) =>
  seed(server.url, accounts, folder, [...PORTICO, 'db', 'migrate', ...SITE])

const place = { serverUrl: server.url, folder }

const parts = {
  own: () => measureOwnPages(place),

  async peers(env) {
    const portico = await startPortico(env, ACCOUNTS)
    const [whole, short] = ['whole.html', 'short.html'].map((name) => ({
      ...env,
      TEMPLATE: join(folder, name),
    }))
    console.log(`The page has ${await writeTemplate(portico, whole.TEMPLATE)} bytes.`)
    await writeTemplate(portico, short.TEMPLATE, 1600)
    const contenders = {
      Portico: portico,
      'bare Hono': await startPeer('hono', whole, ACCOUNTS),
      'Better Auth': await startPeer('better-auth', whole, ACCOUNTS),
      Passport: await startPeer('passport', whole, ACCOUNTS),
    }
    const calm = await interleave(
      { ...contenders, 'bare Hono, 1.6 KB': await startPeer('hono', short, ACCOUNTS) },
      load,
    )
    const storm = await interleave(contenders, loadDuringLogons)
    const rowOf = (name) => ({
      'pages/s': round(calm(name, 'rate')),
      ratio: round(calm(name, 'rate') / calm('bare Hono', 'rate'), 2),
      'p99 ms': round(calm(name, 'p99'), 1),
      ...(name in contenders && {
        'p99 in storm': round(storm(name, 'p99'), 1),
        'logons/s': round(storm(name, 'logonRate'), 1),
      }),
    })
    console.table(
      Object.fromEntries(
        [...Object.keys(contenders), 'bare Hono, 1.6 KB'].map((name) => [name, rowOf(name)]),
      ),
    )
  },

  rows: () => measureRows(place),

  async scale(env) {
    const many = await startPortico(await seeded(MANY_ACCOUNTS), MANY_ACCOUNTS)
    const of = await interleave({ few: await startPortico(env, ACCOUNTS), many }, load)
    console.log(
      `Page rate at 1,000,000 accounts against 10,000: ${round(of('many', 'rate') / of('few', 'rate'), 2)}`,
    )

    const admin = httpBrowser(many.url, { headers: { cookie: many.cookieOf(1) } })
    const queries = [
      '',
      'page=20000',
      'page=40000',
      'order=newest&page=20000',
      `q=${nameOf(765_432)}`,
      'q=member4242',
      'q=zz',
      'q=ab',
      'q=example.org',
      'q=example.org&page=20000',
    ]
    const times = {}
    for (const query of queries) {
      const ms = await timed(async () => {
        if ((await admin.request(`?action=admin/users&${query}`)).status !== 200)
          throw new Error(`${query} failed.`)
      })
      times[query || 'first page'] = { ms: round(ms) }
    }
    console.table(times)
  },

  jobs: () => measureJobs(place),

  async memory(env) {
    const portico = await startPortico(env, ACCOUNTS)
    const readings = []
    for (let count = 0; count < 10; count++) {
      await load(portico, { seconds: 120, requests: 100_000 })
      readings.push(round(residentMb(portico.pid)))
    }
    console.log(`Resident MB after each 100,000 requests: ${readings.join(', ')}`)
  },

  waits: () => measureWaits(place),
}

try {
  console.log(`${cpus().length} cores of ${cpus()[0].model}, Node ${process.version}`)
  const env = await seeded(ACCOUNTS)
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(parts)) {
    await parts[name](env)
    await stopAll()
  }
} finally {
  await stopAll()
  await server.remove()
  rmSync(folder, { recursive: true })
}
