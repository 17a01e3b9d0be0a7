import parseRange from 'range-parser'
import type { Context } from '../context.ts'

/** The first byte and the last. */
export interface ByteRange {
  start: number
  end: number
}

/** Sets the status and headers for the part of `size` bytes that is asked for. Undefined is all. */
export function choosePart({ request, response }: Context, size: number): ByteRange | undefined {
  const { headers } = response
  headers.set('content-length', String(size))
  if (response.status !== 200 || !request.isSafe) return undefined
  headers.set('accept-ranges', 'bytes')
  // HTTP has ranges for GET alone.
  const asked = request.method === 'GET' && size > 0 && request.headers.get('range')
  if (!asked || !/^bytes=/i.test(asked) || !isSameVersion(request.headers, headers))
    return undefined

  // A suffix that is longer than the content means all of it, where the parser finds nothing.
  const bounded = asked.replace(/(?<=[=,] ?)-(\d+)/g, (_, bytes) => `-${Math.min(bytes, size)}`)
  const ranges = parseRange(size, bounded, { combine: true })
  if (ranges === -1) {
    response.status = 416
    headers.set('content-range', `bytes */${size}`)
    headers.set('content-length', '0')
    headers.set('cache-control', 'no-store')
    return undefined
  }
  // A malformed header, and one with several parts, may be answered with the whole.
  const range = ranges !== -2 && ranges.length === 1 ? ranges[0] : undefined
  if (!range) return undefined
  response.status = 206
  headers.set('content-range', `bytes ${range.start}-${range.end}/${size}`)
  headers.set('content-length', String(range.end - range.start + 1))
  return range
}

/** The arguments for `slice`. */
export function boundsOf(range: ByteRange | undefined): [start?: number, end?: number] {
  return range ? [range.start, range.end + 1] : []
}

/** A weak tag, as a compressed response has, never matches: its bytes were other ones. */
function isSameVersion(asked: Headers, current: Headers): boolean {
  const version = asked.get('if-range')
  return version === null || [current.get('etag'), current.get('last-modified')].includes(version)
}
