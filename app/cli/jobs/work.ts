import { sql } from 'drizzle-orm'
import { Background } from '../../portal/background.ts'
import { openForScript } from '../../portal/open-site.ts'
import { createLog } from '../../shared/log.ts'
import { closeOnSignal, logCrashes, logStrayRejections } from '../signals.ts'
import { readSetup, type SiteFlags } from '../site.ts'
import { requireJobs } from './open-jobs.ts'

const WATCH_MS = 2500

/** Mail and clean-up stay with the site, so this process needs no mail server. */
export async function work(flags: SiteFlags): Promise<void> {
  const setup = await readSetup(flags)
  requireJobs(setup)
  const log = createLog(setup.environment.logLevel)
  const site = await openForScript(setup, log)
  const background = new Background(site, { jobs: true })
  logStrayRejections(log)
  logCrashes(log)
  closeOnSignal(() => background.stop().then(site.close))
  await background.start()

  // The embedded database may belong to another process, and does not come back once that has ended.
  const leave = (): never => {
    log.error('The process that had the embedded database open has ended, so this one ends too')
    process.exit(1)
  }
  // The timer also keeps the process alive.
  setInterval(
    () => setup.environment.databaseUrl || site.services.db.execute(sql`select 1`).catch(leave),
    WATCH_MS,
  )
  const names = site.queue.kinds.filter(({ jobClass }) => jobClass).map(({ name }) => name)
  log.info({ jobs: names }, 'Ready for jobs')
}
