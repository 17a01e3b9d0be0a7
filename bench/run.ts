// npm run bench [-- peers scale jobs memory start]. docs/performance.md has the method.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { cpus, tmpdir } from 'node:os'
import { join } from 'node:path'
import { httpBrowser } from '../test/support/http-browser.ts'
import { startPostgres } from '../test/support/postgres.ts'
import {
  PORTICO,
  SITE,
  startPeer,
  startPortico,
  startServer,
  stopAll,
  writeTemplate,
} from './contenders.ts'
import { measureJobs } from './jobs.ts'
import { load, loadDuringLogons, median } from './load.ts'
import { nameOf, seed } from './seed.ts'

const ROUNDS = 5
const SECONDS = 3
const ACCOUNTS = 10_000
const MANY_ACCOUNTS = 1_000_000

const folder = mkdtempSync(join(tmpdir(), 'portico-bench-'))
const server = await startPostgres({ settings: [] })
const seeded = (accounts) =>
  seed(server.url, accounts, folder, [...PORTICO, 'db', 'migrate', ...SITE])
const round = (value, digits = 0) => Number(value.toFixed(digits))

/** Each round measures every contender once, starting with another, so that drift hits all alike. */
async function interleave(contenders, measure) {
  const names = Object.keys(contenders)
  const results = Object.fromEntries(names.map((name) => [name, []]))
  for (const name of names) await load(contenders[name], { seconds: SECONDS })
  for (let count = 0; count < ROUNDS; count++) {
    for (const index of names.keys()) {
      const name = names[(index + count) % names.length]
      results[name].push(await measure(contenders[name], { seconds: SECONDS }))
    }
  }
  return (name, key) => median(results[name].map((result) => result[key]))
}

const parts = {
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
      const samples = []
      for (let count = 0; count < ROUNDS; count++) {
        const started = performance.now()
        if ((await admin.request(`?action=admin/users&${query}`)).status !== 200)
          throw new Error(`${query} failed.`)
        samples.push(performance.now() - started)
      }
      times[query || 'first page'] = { ms: round(median(samples)) }
    }
    console.table(times)
  },

  jobs: () => measureJobs({ serverUrl: server.url, folder }),

  async memory(env) {
    const portico = await startPortico(env, ACCOUNTS)
    const residentMb = (pid) =>
      Number(/VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024
    const readings = []
    for (let count = 0; count < 10; count++) {
      await load(portico, { seconds: 120, requests: 100_000 })
      readings.push(round(residentMb(portico.pid)))
    }
    console.log(`Resident MB after each 100,000 requests: ${readings.join(', ')}`)
  },

  async start() {
    const times = []
    for (let count = 0; count <= ROUNDS; count++) {
      const site = await startServer([...PORTICO, 'start', ...SITE], { DATA_DIR: folder })
      times.push(site.startMs)
      await site.stop()
    }
    console.log(
      `Start on the embedded database: first ${round(times[0])} ms, warm ${round(median(times.slice(1)))} ms`,
    )
  },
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
