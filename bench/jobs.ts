import { fork } from 'node:child_process'
import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import postgres from 'postgres'
import { median } from './load.ts'
import { now, queues } from './queues/queues.js'

const ROUNDS = 3
const SECONDS = 3
const WAITING = 150_000
const MANY_WAITING = 1_000_000
const PINGS = 40

/** Runs `measure` on a new database with this many jobs waiting, and one process that works them. */
async function withWorker({ serverUrl, folder }, name, waiting, measure) {
  const admin = postgres(serverUrl)
  await admin`create database bench_jobs`
  const env = {
    DATABASE_URL: serverUrl.replace(/\w+$/, 'bench_jobs'),
    SITE_SECRET: randomUUID(),
    DATA_DIR: folder,
    LOG_LEVEL: 'error',
  }
  const queue = await queues[name].open(env)
  const sql = postgres(env.DATABASE_URL)
  await queues[name].fill(sql, waiting)
  await sql`vacuum analyze`
  await sql`checkpoint`
  await sql.end()
  const worker = fork(join(import.meta.dirname, 'queues/worker.js'), [name], { env, execArgv: [] })
  const answer = async () =>
    (await once(worker, 'message', { signal: AbortSignal.timeout(60_000) }))[0]
  try {
    await answer()
    await sleep(1000)
    return await measure({ queue, answer, ask: () => worker.send('count') && answer() })
  } finally {
    worker.kill('SIGKILL')
    await queue.close()
    await admin`drop database bench_jobs`.finally(() => admin.end())
  }
}

async function rate({ ask }) {
  const before = await ask()
  await sleep(SECONDS * 1000)
  const after = await ask()
  if (after.count >= WAITING) throw new Error('The queue ran empty. Let more jobs wait.')
  return ((after.count - before.count) / (after.at - before.at)) * 1000
}

async function msToStart({ queue, answer }) {
  const times = []
  while (times.length < PINGS) {
    await sleep(20 + Math.random() * 20)
    const [{ ms }] = await Promise.all([answer(), queue.add({ sentAt: now() })])
    times.push(ms)
  }
  return median(times)
}

export async function measureJobs(place) {
  const runs = [
    ...Object.keys(queues).map((name) => ({ label: name, name, waiting: WAITING, rates: [] })),
    { label: 'Portico, a million waiting', name: 'Portico', waiting: MANY_WAITING, rates: [] },
  ]
  for (let count = 0; count < ROUNDS; count++)
    for (const { name, waiting, rates } of runs)
      rates.push(await withWorker(place, name, waiting, rate))
  const table = {}
  for (const { label, name, rates } of runs) {
    const ms = label === name ? await withWorker(place, name, 0, msToStart) : undefined
    table[label] = {
      'jobs/s': Math.round(median(rates)),
      ratio: Number((median(rates) / median(runs[0].rates)).toFixed(2)),
      ...(ms && { 'ms to start': Number(ms.toFixed(1)) }),
    }
  }
  console.table(table)
}
