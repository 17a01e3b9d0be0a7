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
  readonly headers: Headers = new Headers()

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

  /** What the action set is laid over `defaults`. */
  finish(defaults: Record<string, string>, cookies: string[], isHead: boolean): Response {
    if (typeof this.body === 'string') this.body = Buffer.from(this.body)
    const { status, body = null } = this
    const headers = new Headers(this.headers)
    const hasType = body !== null || status === 200
    if (hasType && !headers.has('content-type')) headers.set('content-type', this.type)
    for (const [name, value] of Object.entries(defaults)) {
      if (!headers.has(name)) headers.set(name, value)
    }
    for (const cookie of cookies) headers.append('set-cookie', cookie)
    const isEmpty = isHead || [204, 205, 304].includes(status)
    return new Response(isEmpty ? null : body, { status, headers })
  }
}
