import { serve } from '../portal/activate.ts'
import { closeOnSignal, logStrayRejections } from './signals.ts'
import { readConfig, type SiteFlags, siteRoot } from './site.ts'

export async function start(flags: SiteFlags): Promise<void> {
  const root = siteRoot(flags)
  const { services, close } = await serve(await readConfig(root), { root })
  logStrayRejections(services.log)
  closeOnSignal(close)
}
