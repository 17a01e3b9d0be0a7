import { createHash } from 'node:crypto'
import type { ActionPaths } from './action-paths.ts'

export type Query = Record<string, string | number | boolean | null | undefined>

/** It must fit in a response's headers, of which a proxy takes only a few kilobytes. */
const LONGEST_ADDRESS = 2000
/** What needs no encoding. A list has several links in each row. */
const PLAIN = /^[\w.-]*$/
const PLAIN_PATH = /^[\w./-]*$/

/** The site's public URL: the only source of links, and of cookies' names, path and `Secure`. */
export class SiteUrl {
  readonly origin: string
  /** The path prefix with no slash at its end: `/portal`, or empty. */
  readonly prefix: string
  readonly isHttps: boolean
  readonly hostname: string
  /** Differs between two portals on one host, whose cookies a browser would otherwise mix. */
  readonly fingerprint: string
  /** With `readableUrls`, these are set once the site's actions have been found. */
  paths: ActionPaths | undefined

  constructor(url: URL) {
    this.origin = url.origin
    this.prefix = url.pathname.replace(/\/+$/, '')
    this.isHttps = url.protocol === 'https:'
    this.hostname = url.hostname
    this.fingerprint = createHash('sha256').update(this.href).digest('hex').slice(0, 8)
  }

  get href(): string {
    return `${this.origin}${this.prefix}/`
  }

  /** The path of an action, or of the default action. Empty values in `query` are left out. */
  action(name?: string, query?: Query): string {
    return this.forQuery(withQuery(name ? `?action=${encodePath(name)}` : '', query))
  }

  /** The address that stands for a query such as `?action=notes&page=2`. */
  forQuery(search: string): string {
    const readable = this.paths?.addressOf(new URLSearchParams(search))
    // Behind a proxy that strips the prefix, a path that begins like it would be stripped twice.
    const isDoubled = this.prefix && readable && this.#holds(readable.replace(/\?.*/, ''))
    return this.prefix + ((!isDoubled && readable) || `/${search}`)
  }

  /** The action that a URL of this site names, by its query or its path. Empty for the default action. */
  actionAt({ pathname, searchParams }: URL): string | undefined {
    const path = this.below(pathname)
    const byPath = path === '/' ? '' : this.paths?.match(path)?.action
    return byPath === undefined ? undefined : searchParams.get('action') || byPath
  }

  /** The path of a file in `public/`. */
  asset(name: string): string {
    return `${this.prefix}/${encodePath(name.replace(/^\/+/, ''))}`
  }

  /** A request's path below the prefix. Some proxies strip the prefix and some pass it on. */
  below(path: string): string {
    return this.#holds(path) ? path.slice(this.prefix.length) || '/' : path
  }

  /** `target` as a path within this site, or undefined if it could lead anywhere else. */
  local(target: string | undefined): string | undefined {
    const isAddress =
      target && target.length <= LONGEST_ADDRESS && /^(\/|\?|https?:\/\/)/.test(target)
    if (!isAddress || !URL.canParse(target, this.href)) return undefined
    const { origin, pathname, search, hash } = new URL(target, this.href)
    // Plain segments only: browsers read `//` as a host, and proxies decode `%2f` and `..;`.
    const path = pathname.slice(this.prefix.length)
    const isPlain = /^(\/[\w.~-]+)*\/?$/.test(path) || this.paths?.isSafe(path)
    const isInside = origin === this.origin && this.#holds(pathname) && isPlain
    return isInside ? pathname + search + hash : undefined
  }

  #holds(path: string): boolean {
    return path === this.prefix || path.startsWith(`${this.prefix}/`)
  }
}

export function withQuery(address: string, query: Query | undefined): string {
  if (!query) return address
  let pairs = ''
  for (const name of Object.keys(query)) {
    const text = String(query[name] ?? '')
    if (text)
      pairs += `&${PLAIN.test(name + text) ? `${name}=${text}` : new URLSearchParams([[name, text]])}`
  }
  if (!pairs) return address
  const hash = address.indexOf('#')
  const start = hash < 0 ? address : address.slice(0, hash)
  return start + (start.includes('?') ? pairs : `?${pairs.slice(1)}`) + address.slice(start.length)
}

function encodePath(name: string): string {
  return PLAIN_PATH.test(name)
    ? name
    : encodeURIComponent(name.toWellFormed()).replaceAll('%2F', '/')
}
