import { randomUUID } from 'node:crypto'
import type { Socket } from 'node:net'
import type { PathMatch } from '../../shared/action-paths.ts'
import { normalAddress } from '../../shared/networks.ts'
import type { Uses } from '../../shared/services.ts'
import { type Forwarding, hasForwardingHeader } from './forwarding.ts'
import type { PortalRequest } from './portal-request.ts'

type Services = Uses<'clock' | 'siteUrl'> & { forwarding: Forwarding }

export class IncomingRequest implements PortalRequest {
  readonly id = randomUUID()
  readonly method: string
  readonly startedAt: Date
  /** Below the site's prefix, and still percent-encoded. */
  readonly path: string
  /** With its `?`, or empty. What a readable path says is in here, as if it had come as `?action=`. */
  readonly search: string
  /** The values for the parameters of its action's `static path`, whether they came in the path or the query. */
  params: Record<string, string> = {}
  /** As against a file, say. */
  readonly isForAction: boolean
  action = ''
  forwardedFrom: string | undefined
  body = EMPTY_BODY
  isReceiving = false
  readonly startedMs = performance.now()
  readonly #services: Services
  #abort: AbortController | undefined

  constructor(
    readonly raw: Request,
    readonly socket: Socket | undefined,
    readonly notes: Record<string, unknown>,
    services: Services,
  ) {
    const url = new URL(raw.url)
    this.method = raw.method
    this.startedAt = services.clock()
    this.path = services.siteUrl.below(url.pathname)
    const match = this.path === '/' ? undefined : services.siteUrl.paths?.match(this.path)
    // A relative link or a GET form may put `?action=` after any page's path.
    const isOverruled = match && (url.searchParams.get('action') || match.action) !== match.action
    this.search = match && !isOverruled ? withMatch(url.searchParams, match) : url.search
    this.isForAction = this.path === '/' || match !== undefined
    this.#services = services
  }

  get url(): URL {
    const { origin, prefix } = this.#services.siteUrl
    return new URL(origin + prefix + this.path + new URL(this.raw.url).search)
  }

  get headers(): Headers {
    return this.raw.headers
  }

  get signal(): AbortSignal {
    if (!this.#abort) {
      const abort = new AbortController()
      const { signal } = this.raw
      if (signal.aborted) abort.abort(signal.reason)
      else signal.addEventListener('abort', () => abort.abort(signal.reason))
      this.#abort = abort
    }
    return this.#abort.signal
  }

  abort(reason: unknown): void {
    this.#abort ??= new AbortController()
    this.#abort.abort(reason)
  }

  /** The other end of the socket, which may be a proxy. */
  get peer(): string {
    return normalAddress(this.socket?.remoteAddress ?? '') ?? ''
  }

  get address(): string {
    return this.#services.forwarding.clientAddress(this.peer, this.headers)
  }

  get isAddressInDoubt(): boolean {
    return hasForwardingHeader(this.headers) && !this.#services.forwarding.trusts(this.peer)
  }

  get userAgent(): string {
    return this.headers.get('user-agent') ?? ''
  }

  get protocol(): 'http' | 'https' {
    const claimed = this.#services.forwarding.claimedProtocol(this.peer, this.headers)
    return /^https/i.test(claimed ?? this.raw.url) ? 'https' : 'http'
  }

  /** GET and HEAD, which have no body and must change nothing. */
  get isSafe(): boolean {
    return this.method === 'GET' || this.method === 'HEAD'
  }
}

function withMatch(query: URLSearchParams, { action, params }: PathMatch): string {
  const fromPath = { action, ...params }
  const rest = [...query].filter(([name]) => !Object.hasOwn(fromPath, name))
  return `?${new URLSearchParams([...Object.entries(fromPath), ...rest])}`
}

const EMPTY_BODY: Uint8Array = new Uint8Array()
