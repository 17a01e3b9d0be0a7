import { TrieRouter } from 'hono/router/trie-router'

/** A path that leads to an action, such as `/help/:slug`. */
export interface ActionPath {
  action: string
  path: string
}

export interface PathMatch {
  action: string
  params: Record<string, string>
}

/** Proxies and browsers rewrite these in a path, however they are encoded. */
const UNFIT_VALUE = /^\.*$|[/\\%;\p{Cc}]/u

/** Turns `?action=help&slug=a` into `/help/a`, and back. Its paths are below the site's prefix. */
export class ActionPaths {
  readonly #router = new TrieRouter<string>()
  readonly #byAction = new Map<string, string[]>()

  constructor(
    /** An action's links take the first of its paths that can be filled. */
    paths: ActionPath[],
    /** Whether something else has that path, such as a file in `public/`. */
    private readonly isTaken: (path: string) => boolean,
  ) {
    for (const { action, path } of paths)
      this.#byAction.set(action, [...this.pathsOf(action), path])
    // The router gives matches in the order that they were added.
    for (const { action, path } of paths.toSorted(fixedFirst)) {
      const encoded = mapSegments(path, (each) => (isParam(each) ? each : encode(each)))
      this.#router.add('GET', encoded, action)
    }
  }

  pathsOf(action: string): string[] {
    return this.#byAction.get(action) ?? []
  }

  paramsOf(action: string): string[] {
    return this.pathsOf(action).flatMap(paramsOf)
  }

  /** A slash at the end makes no difference. */
  match(encodedPath: string): PathMatch | undefined {
    const path = decode(encodedPath)
    if (path === undefined || path.includes('//')) return undefined
    // In one spelling, as `%c3%a9` and `%C3%A9` are the same letter.
    const usual = mapSegments(encodedPath.replace(/(.)\/$/, '$1'), (each) =>
      encode(decodeURIComponent(each)),
    )
    const [[found]] = this.#router.match('GET', usual)
    if (!found || this.isTaken(path)) return undefined
    const [action, params] = found
    const decoded = Object.entries(params).map(([name, text]) => [name, decodeURIComponent(text)])
    return { action, params: Object.fromEntries(decoded) }
  }

  /** Whether it leads to an action, and will come through any proxy as it is. */
  isSafe(encodedPath: string): boolean {
    const found = this.match(encodedPath)
    return found !== undefined && Object.values(found.params).every(fitsPath)
  }

  /** The readable address for a query with an `action`. What no path can carry stays in the query. */
  addressOf(query: URLSearchParams): string | undefined {
    const action = query.get('action') ?? ''
    for (const path of this.pathsOf(action)) {
      const names = paramsOf(path)
      const values = names.map((name) => query.getAll(name))
      if (!values.every(([value = '', ...more]) => fitsPath(value) && more.length === 0)) continue
      const filled = mapSegments(path, (each) =>
        encode(isParam(each) ? (query.get(each.slice(1)) ?? '') : each),
      )
      if (names.length > 0 && !this.#leadsBack(filled, action, names)) continue
      const rest = [...query].filter(([name]) => name !== 'action' && !names.includes(name))
      return rest.length > 0 ? `${filled}?${new URLSearchParams(rest)}` : filled
    }
    return undefined
  }

  /** Not if a value spells another's path, as the id `new` does beside `/tickets/new`. */
  #leadsBack(filled: string, action: string, names: string[]): boolean {
    const found = this.match(filled)
    return found?.action === action && Object.keys(found.params).length === names.length
  }
}

export function paramsOf(path: string): string[] {
  return path.split('/').flatMap((each) => (isParam(each) ? each.slice(1) : []))
}

/** Of two paths that match, the one that is first to have a fixed segment wins. */
function fixedFirst(a: ActionPath, b: ActionPath): number {
  const rankOf = ({ path }: ActionPath): string =>
    mapSegments(path, (each) => (isParam(each) ? '1' : '0'))
  return rankOf(a).localeCompare(rankOf(b))
}

function fitsPath(value: string): boolean {
  return !UNFIT_VALUE.test(value)
}

function isParam(segment: string): boolean {
  return segment.startsWith(':')
}

function mapSegments(path: string, change: (segment: string) => string): string {
  return path.split('/').map(change).join('/')
}

/** Also the signs that a mail program would not take as the end of a link. */
function encode(text: string): string {
  return encodeURIComponent(text).replace(
    /[!'()*]|\.$/g,
    (sign) => `%${sign.charCodeAt(0).toString(16).toUpperCase()}`,
  )
}

function decode(path: string): string | undefined {
  try {
    return decodeURIComponent(path)
  } catch {
    return undefined
  }
}
