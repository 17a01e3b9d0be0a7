import { HttpError } from '../http-errors.ts'

/** What an action may set on its response. */
export interface PortalResponse {
  status: number
  /** Laid over Portico's own headers. */
  readonly headers: Headers
  /** The content type. Only HTML is wrapped in the layout. */
  type: string
}

export type Body = string | Uint8Array | ReadableStream | null

export const HTML_TYPE = 'text/html; charset=utf-8'

/** Half of what the nginx block in the docs takes as a response's headers. */
const LONGEST_LOCATION = 32 * 1024

export class PendingResponse implements PortalResponse {
  status = 200
  type = HTML_TYPE
  /** Undefined while the answer is still the page in `out`. */
  body: Body | undefined
  #headers: Headers | undefined

  get headers(): Headers {
    this.#headers ??= new Headers()
    return this.#headers
  }

  /** One of the headers that the action set. */
  header(name: string): string | undefined {
    return this.#headers?.get(name) ?? undefined
  }

  /** Before compression. Undefined for a stream of unknown length. */
  get bytes(): number | undefined {
    const { body } = this
    if (!(body instanceof ReadableStream)) return body ? Buffer.byteLength(body) : 0
    return Number(this.header('content-length')) || undefined
  }

  redirect(location: string): void {
    const address = location.toWellFormed().replace(/[^!-~]+/g, encodeURIComponent)
    if (address.length > LONGEST_LOCATION)
      throw new HttpError(400, 'The address to redirect to is over 32 kB. Keep less in its query.')
    this.status = 303
    this.body = null
    this.headers.set('location', address)
  }

  json(value: unknown, status = this.status): void {
    this.status = status
    this.type = 'application/json'
    this.body = JSON.stringify(value ?? null)
  }

  /** What the action set is laid over `defaults`, which this changes. */
  finish(defaults: Record<string, string>, cookies: string[], isHead: boolean): Response {
    if (typeof this.body === 'string') this.body = Buffer.from(this.body)
    const { status, body = null } = this
    if (body !== null || status === 200) defaults['content-type'] = this.type
    const isEmpty = isHead || [204, 205, 304].includes(status)
    return new Response(isEmpty ? null : body, { status, headers: this.#over(defaults, cookies) })
  }

  #over(defaults: Record<string, string>, cookies: string[]): Headers | Record<string, string> {
    // Most pages need no `Headers`, which is slow to build and to read back.
    if (!this.#headers && cookies.length === 0) return defaults
    const headers = new Headers(this.#headers)
    for (const [name, value] of Object.entries(defaults)) {
      if (!headers.has(name)) headers.set(name, value)
    }
    for (const cookie of cookies) headers.append('set-cookie', cookie)
    return headers
  }
}
