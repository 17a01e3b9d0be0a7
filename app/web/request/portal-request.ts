import type { Socket } from 'node:net'

/** The request that an action is answering. */
export interface PortalRequest {
  /** Also in the log, and on the error page. */
  readonly id: string
  readonly method: string
  /** The public URL: `SITE_URL` with this request's path and query. */
  readonly url: URL
  readonly headers: Headers
  /** The client's IP address, seen through `TRUSTED_PROXIES`. Empty if there is no socket. */
  readonly address: string
  readonly protocol: 'http' | 'https'
  readonly startedAt: Date
  /** Fires when the client hangs up, or the action runs out of time. */
  readonly signal: AbortSignal
  /** The action that is running. */
  readonly action: string
  /** The action that forwarded to this one. */
  readonly forwardedFrom: string | undefined
  /** Values of the site's own, for this request only. Starts with what middleware has `set`. */
  readonly notes: Record<string, unknown>
  /** The body as it was sent, for checking a webhook's signature. */
  readonly body: Uint8Array
  readonly socket: Socket | undefined
}
