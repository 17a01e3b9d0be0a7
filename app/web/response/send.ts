import { createHash } from 'node:crypto'
import { open, stat } from 'node:fs/promises'
import { resolve } from 'node:path'
import { Readable } from 'node:stream'
import { create as contentDisposition } from 'content-disposition'
import fresh from 'fresh'
import { getMimeType } from 'hono/utils/mime'
import type { Context } from '../context.ts'
import { HttpError } from '../http-errors.ts'
import { type ByteRange, boundsOf, choosePart } from './range.ts'
import type { Body } from './response.ts'

/** A string is a file's path, absolute or from the site's folder. */
export type Sendable = string | Uint8Array | Blob | ReadableStream | Readable

export interface SendOptions {
  /** Offers it as a download under this file name. */
  name?: string
  /** By default it follows from the name or the path. */
  type?: string
  modified?: Date
  /** Any text that changes when the content does. Files and bytes have one by themselves. */
  version?: string
}

/** Names and types may be a user's, and a proxy refuses a response whose headers are long. */
const LONGEST_NAME = 255

interface Source extends Omit<SendOptions, 'name'> {
  size?: number
  /** Only a source with a size is asked for a range. */
  open(range?: ByteRange): Body | Promise<Body>
  discard?(): unknown
}

/** Content of which any part can be read without the rest. */
export class SizedSource implements Source {
  constructor(
    readonly size: number,
    readonly open: (range?: ByteRange) => Body,
  ) {}
}

export async function send(
  context: Context,
  what: Sendable | SizedSource,
  options: SendOptions,
): Promise<void> {
  const { request, response } = context
  const source = await describe(context.services.root, what)
  const { name, modified = source.modified, version = source.version } = options
  const type = options.type || (name && getMimeType(name)) || source.type
  response.type = type && /^[ -~]{1,255}$/.test(type) ? type : 'application/octet-stream'

  const { headers } = response
  if (!headers.has('cache-control')) headers.set('cache-control', 'private, no-cache')
  if (name) headers.set('content-disposition', contentDisposition(downloadName(name)))
  if (modified) headers.set('last-modified', modified.toUTCString())
  if (version)
    headers.set('etag', `"${createHash('sha256').update(version).digest('hex').slice(0, 24)}"`)

  if (request.isSafe && isUnchanged(request.headers, headers)) response.status = 304
  const { size } = source
  const range =
    response.status === 304 || size === undefined ? undefined : choosePart(context, size)

  const needsBody = ![304, 416].includes(response.status) && request.method !== 'HEAD'
  if (!needsBody) await source.discard?.()
  response.body = needsBody ? await source.open(range) : null
}

/** The end of a long name is kept, for its extension. */
function downloadName(name: string): string {
  return name
    .slice(-LONGEST_NAME)
    .toWellFormed()
    .replace(/^.*[/\\]/s, '')
}

/** `send` for content that may be a user's, which must not run as a page of this site. */
export async function sendUntrusted(
  context: Context,
  what: Sendable | SizedSource,
  options: SendOptions,
): Promise<void> {
  await send(context, what, options)
  const { response } = context
  const policy = 'content-security-policy'
  if (/html|xml|multipart/i.test(response.type) && !response.headers.has(policy)) {
    response.headers.set(
      policy,
      "sandbox; default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'",
    )
  }
  // The site's own policy would let a page load it as a script.
  if (/(java|ecma|j|live)script/i.test(response.type)) response.type = 'text/plain; charset=utf-8'
}

async function describe(root: string, what: Sendable | SizedSource): Promise<Source> {
  if (what instanceof SizedSource) return what
  if (typeof what === 'string') return describeFile(root, what)
  if (what instanceof Uint8Array) {
    const version = createHash('sha256').update(what).digest('hex')
    return { size: what.length, version, open: (range) => what.subarray(...boundsOf(range)) }
  }
  if (what instanceof Blob) {
    const { size, type } = what
    return { size, type, open: (range) => what.slice(...boundsOf(range)).stream() }
  }
  const stream = what instanceof Readable ? Readable.toWeb(what) : what
  return { open: () => stream, discard: () => stream.cancel() }
}

async function describeFile(root: string, path: string): Promise<Source> {
  // A name from the request, joined to a folder, must not climb out of it.
  const climbs = path.split(/[/\\]/).includes('..')
  const file = resolve(root, path)
  const stats = climbs ? undefined : await stat(file).catch(() => undefined)
  if (!stats?.isFile()) throw new HttpError(404, `There is no file ${path}, or it has ".." in it.`)
  return {
    size: stats.size,
    type: getMimeType(file),
    modified: stats.mtime,
    version: `${stats.size}-${stats.mtimeMs}`,
    open: async (range) => Readable.toWeb((await open(file)).createReadStream(range)),
  }
}

function isUnchanged(asked: Headers, current: Headers): boolean {
  const pick = (headers: Headers, ...names: string[]): Record<string, string | undefined> =>
    Object.fromEntries(names.map((name) => [name, headers.get(name) ?? undefined]))
  return fresh(
    pick(asked, 'if-none-match', 'if-modified-since'),
    pick(current, 'etag', 'last-modified'),
  )
}
