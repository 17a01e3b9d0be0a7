import type { Storage } from '../../db/storage.ts'
import { resealTotpSecrets } from '../features/totp/maintenance.ts'
import { Mailbox } from '../mail/mailbox.ts'
import type { Transport } from '../mail/message.ts'
import { Sender } from '../mail/sender.ts'
import { BackgroundJob } from '../shared/background-job.ts'
import { type Clock, HOUR, MINUTE, systemClock } from '../shared/clock.ts'
import { createLog, type Log, readableSink } from '../shared/log.ts'
import type { WebServices } from '../web/context.ts'
import { type Bindings, createFrontController } from '../web/front-controller.ts'
import { mailboxRoute } from '../web/mailbox-page.ts'
import { FieldCache } from '../web/page/field-cache.ts'
import { Forwarding } from '../web/request/forwarding.ts'
import { createSecurityHeaders } from '../web/response/security-headers.ts'
import { StaticFiles } from '../web/response/static-files.ts'
import { cleanUp, vacuum } from './clean-up.ts'
import { openDatabase } from './database.ts'
import { chooseTransport, senderOf } from './mail-delivery.ts'
import { openServices } from './open-services.ts'
import type { Setup } from './options.ts'
import { diversionsOf } from './registry.ts'
import { loadSite } from './site.ts'

const MAIL_POLL_SECONDS = 2
const CLEAN_UP_SECONDS = 10 * MINUTE

/** What tests and commands do differently. */
export interface Parts {
  clock?: Clock
  log?: Log
  transport?: Transport
  storage?: Storage
  /** Whether to share an embedded database that another process has open. */
  mayJoin?: boolean
}

export interface OpenPortal {
  services: WebServices
  jobs: Record<'sendMail' | 'cleanUp', BackgroundJob>
  fetch(request: Request, bindings?: Bindings): Promise<Response>
  close(): Promise<void>
}

/** Puts a portal together. Mistakes in the site are found before its database is touched. */
export async function openPortal(setup: Setup, parts: Parts = {}): Promise<OpenPortal> {
  const { root, config, environment, isDevelopment } = setup
  const { siteUrl, trustedProxies, logLevel } = environment
  const {
    clock = systemClock,
    log = createLog(logLevel, isDevelopment ? readableSink() : undefined),
  } = parts
  const transport = parts.transport ?? chooseTransport(setup, log)
  const extraRoutes = transport instanceof Mailbox ? [mailboxRoute(transport)] : []
  const { routes, formerPaths, templates, composer, languages } = await loadSite(setup, extraRoutes)

  const storage = parts.storage ?? (await openDatabase(setup, log, parts.mayJoin))
  const onMailQueued = (): void => void jobs.sendMail.run()
  const opened = await openServices(setup, {
    storage,
    composer,
    languages,
    clock,
    log,
    onMailQueued,
  })
  const services: WebServices = {
    ...opened.services,
    ...{ root, isDevelopment, routes, formerPaths, templates },
    staticFiles: new StaticFiles(root, siteUrl, isDevelopment),
    forwarding: new Forwarding(trustedProxies, environment.proxyHeader),
    fieldCaches: ['partials/field', 'partials/field-notes'].every((name) =>
      templates.isFixedBuiltIn(name),
    )
      ? new Map(languages.all.map((language) => [language, new FieldCache()]))
      : undefined,
    diversions: diversionsOf(config),
    securityHeaders: createSecurityHeaders(config, siteUrl),
  }

  const sender = new Sender({
    ...opened.services,
    transport,
    from: senderOf(setup),
    beforeDelivery: (mailId) => services.links.startLife(mailId),
  })
  const onError = (error: unknown): void => log.error({ error }, 'A background job failed')
  const jobs = {
    sendMail: new BackgroundJob((stopped) => sender.sendDue(stopped), onError),
    cleanUp: new BackgroundJob(
      (stopped) => resealTotpSecrets(services, stopped).then(() => cleanUp(services, stopped)),
      onError,
    ),
    vacuum: new BackgroundJob((stopped) => vacuum(services, stopped), onError),
  }
  jobs.sendMail.repeatEvery(MAIL_POLL_SECONDS)
  jobs.cleanUp.repeatEvery(CLEAN_UP_SECONDS)
  if (!environment.databaseUrl) jobs.vacuum.repeatEvery(HOUR)

  return {
    services,
    jobs,
    fetch: createFrontController(services),
    async close() {
      await Promise.all(Object.values(jobs).map((job) => job.stop()))
      await opened.close()
    },
  }
}
