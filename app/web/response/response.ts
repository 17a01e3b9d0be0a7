import { HttpError } from '../http-errors.ts'
import { encode } from './encode.ts'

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

  /** Before compression. Undefined for a stream of unknown length. */
  get bytes(): number | undefined {
    const { body } = this
    if (!(body instanceof ReadableStream)) return body ? Buffer.byteLength(body) : 0
    return Number(this.headers.get('content-length')) || undefined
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

  /** Takes ownership of `headers`. Most responses never need a `Headers`, which is slow to build. */
  finish(headers: Record<string, string>, cookies: string[], isHead: boolean): Response {
    const { status } = this
    if (typeof this.body === 'string') this.body = encode(this.body)
    const body =
      isHead || status === 204 || status === 205 || status === 304 ? null : (this.body ?? null)
    if (this.body || status === 200) headers['content-type'] = this.type
    else delete headers['content-type']
    if (!this.#headers && cookies.length === 0) return new Response(body, { status, headers })

    const merged = new Headers(this.#headers)
    for (const [name, value] of Object.entries(headers)) {
      if (!merged.has(name)) merged.set(name, value)
    }
    for (const cookie of cookies) merged.append('set-cookie', cookie)
    return new Response(body, { status, headers: merged })
  }
}
