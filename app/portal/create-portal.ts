import type { Config } from '../settings.ts'
import type { Bindings } from '../web/front-controller.ts'
import { openPortal } from './open-portal.ts'
import { checkSetup, type PortalOptions } from './options.ts'

/** A running site, without a server of its own. */
export interface Portal {
  fetch(request: Request, bindings?: Bindings): Promise<Response>
  /** Stops the background work and closes the database. */
  close(): Promise<void>
}

/**
 * Starts a site for mounting in another Hono app. Give `SITE_URL` the path that it is mounted at.
 *
 * @example
 * const portal = await createPortal(config, { root: import.meta.dirname })
 * app.all('/portal/*', mount(portal.fetch))
 */
export async function createPortal(config: Config, options: PortalOptions = {}): Promise<Portal> {
  const { fetch, close } = await openPortal(checkSetup(config, options))
  return { fetch, close }
}
