import type { Storage } from '../../db/storage.ts'
import { Mailbox } from '../mail/mailbox.ts'
import type { Transport } from '../mail/message.ts'
import { mailLane } from '../mail/sender.ts'
import { type Clock, systemClock } from '../shared/clock.ts'
import { createLog, type Log, readableSink } from '../shared/log.ts'
import type { WebServices } from '../web/context.ts'
import { type Bindings, createFrontController } from '../web/front-controller.ts'
import { mailboxRoute } from '../web/mailbox-page.ts'
import { FieldCache } from '../web/page/field-cache.ts'
import { Forwarding } from '../web/request/forwarding.ts'
import { createSecurityHeaders } from '../web/response/security-headers.ts'
import { StaticFiles } from '../web/response/static-files.ts'
import { Background } from './background.ts'
import { openDatabase } from './database.ts'
import { chooseTransport, senderOf } from './mail-delivery.ts'
import { openServices } from './open-services.ts'
import type { Setup } from './options.ts'
import { diversionsOf } from './registry.ts'
import { loadSite } from './site.ts'

/** What tests and commands do differently. */
export interface Parts {
  clock?: Clock
  log?: Log
  transport?: Transport
  storage?: Storage
  /** Whether to share an embedded database that another process has open. */
  mayJoin?: boolean
  /** Whether the site's jobs run by themselves, are left to another process, or run only when a test asks. */
  jobs?: 'run' | 'leave' | 'manual'
}

export interface OpenPortal {
  services: WebServices
  background: Background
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
  const site = await loadSite(setup, extraRoutes)
  const { routes, formerPaths, templates, composer, languages, jobKinds } = site

  const storage = parts.storage ?? (await openDatabase(setup, log, parts.mayJoin))
  const onMailQueued = (): void => void background.mail?.wake()
  const opened = await openServices(setup, {
    storage,
    composer,
    languages,
    jobKinds,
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

  const mail = mailLane({
    ...opened.services,
    transport,
    from: senderOf(setup),
    beforeDelivery: (mailId) => services.links.startLife(mailId),
  })
  const background = new Background(opened, {
    mail,
    jobs: parts.jobs !== 'leave',
    restartsOften: isDevelopment,
    isManual: parts.jobs === 'manual',
  })
  const close = (): Promise<void> => background.stop().then(opened.close)
  await background.start().catch(async (error: unknown) => {
    await close()
    throw error
  })
  return { services, background, fetch: createFrontController(services), close }
}
