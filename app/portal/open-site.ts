import { apiFor, type SiteApi, scopeForOwnCode } from '../api/site-api.ts'
import { discoverJobs } from '../jobs/discover.ts'
import type { Config } from '../settings.ts'
import { systemClock } from '../shared/clock.ts'
import { createLog, readableSink } from '../shared/log.ts'
import { openDatabase } from './database.ts'
import { type OpenServices, openServices } from './open-services.ts'
import { checkSetup, type PortalOptions, type Setup } from './options.ts'
import { loadRoutes, loadTemplates } from './site.ts'

export interface OpenSite extends SiteApi {
  close(): Promise<void>
}

/**
 * Opens a site's database and accounts for a script. It works while the site is running, on the
 * embedded database too. Mail and jobs that it queues are left to the running site, so it needs that site's
 * `SITE_SECRET` and `SITE_URL`.
 *
 * @example
 * const site = await openSite(config)
 * await site.accounts.create({ username: 'mara' })
 * await site.close()
 */
export async function openSite(config: Config, options: PortalOptions = {}): Promise<OpenSite> {
  const { services, close } = await openForScript(checkSetup(config, options))
  return { ...apiFor(scopeForOwnCode(services)), close }
}

/** Logs to standard error, so that the caller's own output can be piped. */
export async function openForScript(
  setup: Setup,
  log = createLog(setup.environment.logLevel, readableSink(process.stderr)),
): Promise<OpenServices> {
  const { siteUrl, hasSiteUrl } = setup.environment
  let isLinkInDoubt = !hasSiteUrl
  const { composer, languages } = loadTemplates(setup)
  // Links in its mails need the actions' paths.
  if (setup.config.readableUrls) await loadRoutes(setup)
  const jobKinds = await discoverJobs(setup.root, setup.config)
  const storage = await openDatabase(setup, log, true)
  return openServices(setup, {
    storage,
    composer,
    languages,
    jobKinds,
    clock: systemClock,
    log,
    isForScript: true,
    onMailQueued() {
      if (isLinkInDoubt)
        log.warn(
          `SITE_URL is not set, so links in the queued mail lead to ${siteUrl.href}. Set it as it is for the running site.`,
        )
      isLinkInDoubt = false
    },
  })
}
