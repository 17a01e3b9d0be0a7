import type { Config } from '../config/settings.ts'
import type { Portal } from './create-portal.ts'
import { greeting } from './greeting.ts'
import { type OpenPortal, openPortal } from './open-portal.ts'
import { checkSetup, type PortalOptions } from './options.ts'
import { createHttpServer, drain, listen } from './server.ts'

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

export async function serve(config: unknown, options: PortalOptions): Promise<OpenPortal> {
  // The port is taken first: a clash then shows at once, and PORT=0 is known before any link is made.
  let opening: Promise<OpenPortal>
  const server = createHttpServer(async (request, bindings) =>
    (await opening).fetch(request, bindings),
  )
  const port = await listen(server, checkSetup(config, options).environment)
  try {
    const env = { ...(options.env ?? process.env), PORT: String(port) }
    opening = openPortal(checkSetup(config, { ...options, env }))
    const portal = await opening
    for (const line of await greeting(portal.services)) portal.services.log.info(line)
    return { ...portal, close: () => drain(server).then(portal.close) }
  } catch (error) {
    await drain(server)
    throw error
  }
}
