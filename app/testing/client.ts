import { Socket } from 'node:net'
import type { User } from '../accounts/users/user.ts'
import type { OpenPortal } from '../portal/open-portal.ts'
import type { Query } from '../shared/site-url.ts'
import { Context } from '../web/context.ts'
import { IncomingRequest } from '../web/request/request.ts'
import { addressOf } from '../web/routing/addresses.ts'
import { issueToken, TOKEN_FIELD } from '../web/state/csrf.ts'
import { encodeForm, type FormValues, toEntries } from './form.ts'
import { TestPage } from './page.ts'

export interface ClientOptions {
  /** The IP address that its requests come from. */
  address?: string
  /** Sent with every request. */
  headers?: Record<string, string>
}

const MAX_REDIRECTS = 10

/**
 * A browser for tests. It keeps cookies and follows redirects, and needs no port.
 *
 * @example
 * const page = await portal.client().open('logon')
 */
export class TestClient {
  readonly cookies = new Map<string, string>()
  readonly #portal: OpenPortal
  readonly #headers: Record<string, string>
  readonly #socket: Socket

  constructor(portal: OpenPortal, { address = '127.0.0.1', headers = {} }: ClientOptions = {}) {
    this.#portal = portal
    this.#headers = headers
    this.#socket = Object.defineProperty(new Socket(), 'remoteAddress', { value: address })
  }

  /** @internal */
  static async loggedOn(portal: OpenPortal, user: User): Promise<TestClient> {
    const client = new TestClient(portal)
    const context = client.#context()
    context.session.adopt(
      await portal.services.sessions.open({ user, data: {}, remember: false }, context.request),
    )
    client.#keep(context.cookies.headers)
    return client
  }

  /** Who the site takes this browser for. */
  async user(): Promise<User> {
    const context = this.#context()
    await context.session.load()
    return context.user
  }

  /** Opens an action, a path or a link from a mail. */
  open(target?: string, query?: Query): Promise<TestPage> {
    return this.navigate(this.#urlOf(target, query))
  }

  /** Posts to an action with a valid CSRF token, as if from a form that may not be on any page. */
  post(target: string, values: FormValues = {}, query?: Query): Promise<TestPage> {
    const context = this.#context()
    const body = encodeForm(toEntries({ [TOKEN_FIELD]: issueToken(context), ...values }))
    this.#keep(context.cookies.headers)
    return this.navigate(this.#urlOf(target, query), { method: 'POST', body })
  }

  /** Makes a request as a browser would, and follows its redirects within the site. @internal */
  async navigate(url: URL, init: RequestInit = {}, redirects: string[] = []): Promise<TestPage> {
    const { origin } = this.#portal.services.siteUrl
    const headers = { 'sec-fetch-site': 'same-origin', ...(init.method === 'POST' && { origin }) }
    const response = await this.fetch(url.href, { headers, ...init })
    const location = response.headers.get('location')
    if (location && new URL(location, url).origin === origin) {
      if (redirects.length >= MAX_REDIRECTS) throw new Error(`Redirected in a loop: ${redirects}`)
      return this.navigate(new URL(location, url), {}, [...redirects, location])
    }
    const { siteUrl, routes } = this.#portal.services
    const action = siteUrl.actionAt(url) || routes.defaultName
    return new TestPage(this, { url, action, response, redirects, body: await response.text() })
  }

  /** One bare request with this browser's cookies. Nothing is added and no redirect is followed. */
  async fetch(target: string, init: RequestInit = {}): Promise<Response> {
    const request = this.#request(this.#urlOf(target), init)
    const response = await this.#portal.fetch(request, { incoming: { socket: this.#socket } })
    this.#keep(response.headers.getSetCookie())
    return response
  }

  #urlOf(target?: string, query?: Query): URL {
    const { href } = this.#portal.services.siteUrl
    return new URL(
      target?.startsWith('?') ? target : addressOf(this.#context(), target, query),
      href,
    )
  }

  #request(url: URL, init: RequestInit): Request {
    const cookie = [...this.cookies].map(([name, value]) => `${name}=${value}`).join('; ')
    const headers = new Headers({ host: url.host, ...(cookie && { cookie }), ...this.#headers })
    for (const [name, value] of new Headers(init.headers)) headers.set(name, value)
    return new Request(url, { ...init, headers })
  }

  #context(): Context {
    const { services } = this.#portal
    const request = this.#request(new URL(services.siteUrl.href), {})
    return new Context(services, new IncomingRequest(request, this.#socket, {}, services))
  }

  #keep(setCookies: string[]): void {
    for (const header of setCookies) {
      const [, name = '', value = ''] = /^([^=]+)=([^;]*)/.exec(header) ?? []
      if (/; max-age=0/i.test(header)) this.cookies.delete(name)
      else this.cookies.set(name, value)
    }
  }
}
