import cluster from 'node:cluster'
import { setFlagsFromString } from 'node:v8'
import { serve } from '../portal/activate.ts'
import { closeOnSignal, logCrashes, logStrayRejections } from './signals.ts'
import { readConfig, type SiteFlags, siteRoot } from './site.ts'

export async function start(flags: SiteFlags & { workers?: string; jobs: boolean }): Promise<void> {
  const root = siteRoot(flags)
  if (cluster.isPrimary && (flags.workers ?? '1') !== '1') {
    return (await import('./workers.ts')).superviseWorkers(root, String(flags.workers))
  }
  // Under load V8 takes a request's objects for long-lived ones, and puts them where they are slow to collect.
  setFlagsFromString('--no-allocation-site-pretenuring')
  const printsMessages = (cluster.worker?.id ?? 1) === 1
  const { services, close } = await serve(
    await readConfig(root),
    { root },
    { printsMessages, runsJobs: flags.jobs },
  )
  logStrayRejections(services.log)
  logCrashes(services.log)
  closeOnSignal(close)
  if (cluster.isWorker) process.send?.('ready')
}
