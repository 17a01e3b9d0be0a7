import { type CookieOptions as HonoOptions, parse, serialize } from 'hono/utils/cookie'
import type { SessionSettings } from '../../accounts/sessions/settings.ts'
import { DAY } from '../../shared/clock.ts'
import type { SiteUrl } from '../../shared/site-url.ts'

export type CookieOptions = Pick<
  HonoOptions,
  'maxAge' | 'expires' | 'path' | 'domain' | 'httpOnly' | 'secure' | 'sameSite'
>

/** Cookies are HttpOnly, SameSite=Lax, Secure under https and kept to the site's path, by default. */
export interface Cookies {
  get(name: string): string | undefined
  set(name: string, value: string, options?: CookieOptions): void
  /** Takes the `path` and `domain` that the cookie was set with, if those were given. */
  delete(name: string, options?: CookieOptions): void
}

export const LONGEST_COOKIE_SECONDS = 400 * DAY

export class CookieJar implements Cookies {
  readonly #values: Record<string, string | undefined>
  readonly #changes = new Map<string, string>()

  constructor(
    header: string | null,
    private readonly siteUrl: SiteUrl,
    private readonly config: SessionSettings,
  ) {
    this.#values = parse(header ?? '')
  }

  /** The values for `Set-Cookie`. */
  get headers(): string[] {
    return [...this.#changes.values()]
  }

  /** The name of one of Portico's own cookies. The prefix stops plain http from planting one. */
  nameOf(purpose: 'session' | 'csrf' | 'flash' | 'browser' | 'waiting'): string {
    const { isHttps, prefix, fingerprint } = this.siteUrl
    const guard = !isHttps ? '' : prefix ? '__Secure-' : '__Host-'
    const { cookie } = this.config.sessions
    if (cookie && purpose === 'session') return guard + cookie
    return `${guard}${cookie ?? `portico_${fingerprint}`}_${purpose}`
  }

  get(name: string): string | undefined {
    return this.#values[name]
  }

  startingWith(prefix: string): (string | undefined)[] {
    const values = []
    for (const name in this.#values) if (name.startsWith(prefix)) values.push(this.#values[name])
    return values
  }

  set(name: string, value: string, options?: CookieOptions): void {
    const { prefix, isHttps } = this.siteUrl
    const defaults = {
      path: prefix || '/',
      httpOnly: true,
      secure: isHttps,
      sameSite: 'Lax',
    } as const
    this.#changes.set(name, serialize(name, value.toWellFormed(), { ...defaults, ...options }))
    this.#values[name] = value
  }

  delete(name: string, options?: CookieOptions): void {
    this.set(name, '', { ...options, maxAge: 0, expires: undefined })
    this.#values[name] = undefined
  }
}
