// Each queue behind the same three calls. `work` runs in a process of its own.
import { join } from 'node:path'
import * as graphile from 'graphile-worker'
import PgBoss from 'pg-boss'

const CONCURRENCY = 4
const BATCH = 500
const root = join(import.meta.dirname, 'site')
const folder = 'app/jobs'
const logger = new graphile.Logger(() => () => {})

const portico = (concurrency) => ({
  async open(env) {
    const { openSite } = await import('../../dist/bundle/index.js')
    const { importModule } = await import('../../dist/app/shared/files/import-module.js')
    const site = await openSite({ jobs: { folder } }, { root, env })
    const { default: PingJob } = await importModule(join(root, 'app/jobs/ping.ts'))
    return { add: (input) => PingJob.enqueue(site, input), close: site.close }
  },
  fill: (sql, count) => sql`
      insert into portico.jobs (name, input, status, created_at, due_at)
      select 'ping', '{"sentAt":0}', 'queued', now(), now() from generate_series(1, ${count}::int)`,
  async work(env, onJob) {
    globalThis.onJob = onJob
    await (await import('../../dist/bundle/index.js')).createPortal(
      { jobs: { folder, concurrency } },
      { root, env },
    )
  },
})

const graphileWorker = (worker) => ({
  async open({ DATABASE_URL: connectionString }) {
    const utils = await graphile.makeWorkerUtils({ connectionString, logger })
    await utils.migrate()
    return { add: (input) => utils.addJob('ping', input), close: () => utils.release() }
  },
  fill: (sql, count) => sql`
    select count(*) from graphile_worker.add_jobs(array(
      select ('ping', '{"sentAt":0}', null, null, null, null, null, null)::graphile_worker.job_spec
      from generate_series(1, ${count}::int)))`,
  work: ({ DATABASE_URL: connectionString }, ping) =>
    graphile.run({
      connectionString,
      logger,
      concurrency: CONCURRENCY,
      taskList: { ping },
      preset: { worker },
    }),
})

async function startBoss({ DATABASE_URL }) {
  const boss = await new PgBoss(DATABASE_URL).start()
  await boss.createQueue('ping')
  return boss
}

export const queues = {
  Portico: portico(CONCURRENCY),
  'Portico, 500 at once': portico(BATCH),
  'graphile-worker': graphileWorker({}),
  'graphile-worker, batching': graphileWorker({
    localQueue: { size: BATCH },
    completeJobBatchDelay: 0,
    failJobBatchDelay: 0,
  }),
  'pg-boss': {
    async open(env) {
      const boss = await startBoss(env)
      return {
        add: (input) => boss.send('ping', input),
        close: () => boss.stop({ graceful: false }),
      }
    },
    fill: (sql, count) => sql`
      insert into pgboss.job (name, data) select 'ping', '{"sentAt":0}' from generate_series(1, ${count}::int)`,
    async work(env, onJob) {
      const boss = await startBoss(env)
      const options = { batchSize: BATCH, pollingIntervalSeconds: 0.5 }
      for (let count = 0; count < CONCURRENCY; count++)
        await boss.work('ping', options, (jobs) => jobs.map(({ data }) => onJob(data)))
    },
  },
}

/** One clock for all processes, in milliseconds. */
export const now = () => Number(process.hrtime.bigint()) / 1e6
