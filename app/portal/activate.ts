import type { Config } from '../settings.ts'
import type { Portal } from './create-portal.ts'
import { type OpenPortal, openPortal } from './open-portal.ts'
import { checkSetup, type PortalOptions } from './options.ts'
import { createHttpServer, drain, listen } from './server.ts'
import { startMessages } from './start-messages.ts'

/** A site that is being served. */
export interface ActivePortal extends Portal {
  /** The public URL. */
  url: string
}

/**
 * Serves a site on `HOST` and `PORT`, for a startup script of one's own.
 *
 * @example
 * const portal = await activate(config)
 * process.once('SIGTERM', portal.close)
 */
export async function activate(config: Config, options: PortalOptions = {}): Promise<ActivePortal> {
  const { services, fetch, close } = await serve(config, options)
  return { url: services.siteUrl.href, fetch, close }
}

export async function serve(
  config: unknown,
  options: PortalOptions,
  { printsMessages = true, runsJobs = true } = {},
): Promise<OpenPortal> {
  // The port is taken first: a clash then shows at once, and PORT=0 is known before any link is made.
  let opening: Promise<OpenPortal>
  const {
    environment,
    config: { limits },
  } = checkSetup(config, options)
  let portal: OpenPortal | undefined
  const server = createHttpServer(
    (request, bindings) =>
      portal?.fetch(request, bindings) ?? opening.then(({ fetch }) => fetch(request, bindings)),
    limits,
  )
  const port = await listen(server, environment)
  try {
    const env = { ...(options.env ?? process.env), PORT: String(port) }
    opening = openPortal(checkSetup(config, { ...options, env }), {
      jobs: runsJobs ? 'run' : 'leave',
    })
    portal = await opening
    const { services, background, close } = portal
    if (printsMessages) for (const line of await startMessages(services)) services.log.info(line)
    const windDown = (): Promise<unknown> =>
      Promise.all([drain(server, limits.actionSeconds), background.stopJobs()])
    return { ...portal, close: () => windDown().then(close) }
  } catch (error) {
    await drain(server, 0)
    await portal?.close()
    throw error
  }
}
