import { USUAL_FOLDER } from '../../jobs/settings.ts'
import type { OpenServices } from '../../portal/open-services.ts'
import { openForScript } from '../../portal/open-site.ts'
import type { Setup } from '../../portal/options.ts'
import { SetupError } from '../../shared/setup-error.ts'
import { readSetup, type SiteFlags } from '../site.ts'

/** Returns the folder. */
export function requireJobs({ config }: Setup): string {
  if (config.jobs.folder !== undefined) return config.jobs.folder
  throw new SetupError(`Jobs are off. Add jobs: { folder: '${USUAL_FOLDER}' } to app/config.ts.`)
}

export async function withJobs(
  flags: SiteFlags,
  work: (site: OpenServices) => Promise<void>,
): Promise<void> {
  const setup = await readSetup(flags)
  requireJobs(setup)
  const site = await openForScript(setup)
  await work(site).finally(site.close)
}
