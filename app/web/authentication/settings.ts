import type { SiteApi } from '../../api/site-api.ts'
import { callable } from '../../shared/setting-parts.ts'
import type { PortalRequest } from '../request/portal-request.ts'

export interface IdentifyEvent extends SiteApi {
  request: PortalRequest
  /** Whether the other end of the socket is one of `TRUSTED_PROXIES`. */
  isFromProxy: boolean
}

/** Returns the user name or email that the request proves, if any. It runs before every action. */
export interface Identify {
  (event: IdentifyEvent): string | undefined | Promise<string | undefined>
  /** Stops the start while `TRUSTED_PROXIES` is empty. */
  needsProxy?: boolean
}

export const identifySettings = {
  /** Derives the user from the request. */
  identify: callable<Identify>().optional(),
}
