import cluster, { type Worker } from 'node:cluster'
import { once } from 'node:events'
import { checkEnvironment, withEnvFile } from '../portal/environment.ts'
import { createLog } from '../shared/log.ts'
import { SetupError } from '../shared/setup-error.ts'
import { closeOnSignal } from './signals.ts'

const MAX_WORKERS = 256
const RESTART_MS = 1000

/** Runs `start` in several processes on one port, and replaces any that dies. */
export async function superviseWorkers(root: string, text: string): Promise<void> {
  const count = Number(text)
  if (!/^\d+$/.test(text) || count < 1 || count > MAX_WORKERS) {
    throw new SetupError(
      `--workers is "${text}". Give a number from 1 to ${MAX_WORKERS}, such as the number of cores.`,
    )
  }
  const { databaseUrl, logLevel } = checkEnvironment(root, withEnvFile(root, process.env))
  if (!databaseUrl) {
    throw new SetupError(
      'The embedded database serves one process. Set DATABASE_URL to use --workers.',
    )
  }
  const log = createLog(logLevel)
  const workers = new Set<Worker>()
  let isServing = false

  const fork = (): Worker => {
    const worker = cluster.fork()
    workers.add(worker)
    return worker
      .on('error', () => {})
      .on('exit', (code, signal) => {
        workers.delete(worker)
        if (!isServing) return
        log.error(
          { worker: worker.process.pid, code, signal },
          'A worker ended, and will be replaced',
        )
        setTimeout(() => isServing && fork(), RESTART_MS)
      })
  }
  let isStopping = false
  closeOnSignal(async () => {
    isServing = false
    isStopping = true
    await Promise.all([...workers].map((worker) => worker.process.kill() && once(worker, 'exit')))
  })

  // One first, so that a mistake in the site is reported once and ends the command.
  const first = fork()
  const [news] = await Promise.race([once(first, 'message'), once(first, 'exit')])
  if (isStopping) return
  if (news !== 'ready') process.exit(1)
  isServing = true
  for (let index = 1; index < count; index++) fork()
}
