import { HttpError } from '../http-errors.ts'

/** Of one part of a form with files, with room for a long file name. */
const USUAL_HEADER_BYTES = 500

/** A body's fields in the order sent, and the value itself when it was JSON. */
export interface Form {
  entries: [string, string | File][]
  json?: unknown
}

/** Reads no further than the limit, whatever length the request claims. `isFromSocket` says that Node holds it to that length. */
export async function readBody(
  request: Request,
  limitBytes: number,
  isFromSocket: boolean,
): Promise<Buffer> {
  const tooLarge = (): HttpError => new HttpError(413, `The body is over ${limitBytes} bytes.`)
  const length = Number(request.headers.get('content-length'))
  if (length > limitBytes) throw tooLarge()
  const chunks: Uint8Array[] = []
  let size = 0
  try {
    // Cancelling a stream would close the socket before the refusal could be sent.
    const source =
      isFromSocket && length > 0
        ? [new Uint8Array(await request.arrayBuffer())]
        : request.body?.values({ preventCancel: true })
    for await (const chunk of source ?? []) {
      size += chunk.length
      if (size > limitBytes) break
      chunks.push(chunk)
    }
  } catch {
    throw new HttpError(400, 'The body was cut short.')
  }
  if (size > limitBytes) throw tooLarge()
  return Buffer.concat(chunks)
}

/** A body of any other type has no fields, and is left to `request.body`. */
export async function parseBody(
  body: Buffer,
  type: string,
  { fieldCount, bodyBytes }: { fieldCount: number; bodyBytes: number },
): Promise<Form> {
  const tooMany = (): HttpError =>
    new HttpError(413, `The form has over ${fieldCount} fields (limits.fieldCount).`)
  // Counted first, because parsing a great many parts would hold up every other request.
  const starts = fieldStarts(body, type, fieldCount)
  // One more boundary closes the last part.
  if (starts.length > fieldCount + 1) throw tooMany()
  if (isMultipart(type) && headerBytes(body, starts) > (fieldCount + 10) * USUAL_HEADER_BYTES)
    throw new HttpError(413, "The headers of the form's parts are too long.")
  const form = await parse(body, type).catch((error: unknown) => {
    throw error instanceof HttpError ? error : new HttpError(400, `The body is not valid ${type}.`)
  })
  if (form.entries.length > fieldCount) throw tooMany()
  const textLength = form.entries.reduce(
    (sum, [name, value]) =>
      sum + name.length + (typeof value === 'string' ? value : value.name + value.type).length,
    0,
  )
  if (textLength > bodyBytes)
    throw new HttpError(413, `The form's text is over ${bodyBytes} bytes.`)
  for (const [name, value] of form.entries) {
    checkStorable(name)
    checkStorable(typeof value === 'string' ? value : value.name + value.type)
  }
  return form
}

/** PostgreSQL cannot store these, and no keyboard types them. Input is refused, never altered. */
export function checkStorable(text: string): void {
  if (text.includes('\0') || !text.isWellFormed()) {
    throw new HttpError(400, 'The input holds a NUL character or half a surrogate pair.')
  }
  // Normalising a run of combining marks takes quadratic time.
  if (text.length > 1000 && /(?<!\p{M})\p{M}{1000}/u.test(text))
    throw new HttpError(400, 'The input holds a thousand combining marks in a row.')
}

export function isMultipart(type: string): boolean {
  return /^multipart\/form-data/i.test(type)
}

/** Where each divider between fields stands. It stops a little past the limit. */
function fieldStarts(body: Buffer, type: string, limit: number): number[] {
  if (!isMultipart(type) && !isUrlEncoded(type)) return []
  const divider = isMultipart(type) ? `--${/boundary="?([^";]*)/i.exec(type)?.[1] ?? ''}` : '&'
  const starts: number[] = []
  for (
    let at = body.indexOf(divider);
    at !== -1 && starts.length <= limit + 1;
    at = body.indexOf(divider, at + 1)
  )
    starts.push(at)
  return starts
}

function headerBytes(body: Buffer, starts: number[]): number {
  const parts = starts.map((start, index) => body.subarray(start, starts[index + 1]))
  return parts.reduce((sum, part) => sum + (part.indexOf('\r\n\r\n') + 1 || part.length), 0)
}

function isUrlEncoded(type: string): boolean {
  return /^application\/x-www-form-urlencoded/i.test(type)
}

async function parse(body: Buffer, type: string): Promise<Form> {
  if (body.length === 0) return { entries: [] }
  if (isUrlEncoded(type)) {
    return { entries: [...new URLSearchParams(body.toString())] }
  }
  if (isMultipart(type)) {
    const data = await new Response(body, { headers: { 'content-type': type } }).formData()
    // A file input that was left empty still sends a part.
    return { entries: [...data].filter(([, value]) => typeof value === 'string' || value.name) }
  }
  return /^application\/([\w.-]+\+)?json/i.test(type) ? parseJson(body.toString()) : { entries: [] }
}

function parseJson(text: string): Form {
  const json: unknown = JSON.parse(text, (key, value: unknown) => {
    checkStorable(typeof value === 'string' ? `${key} ${value}` : key)
    return value
  })
  const members = json instanceof Object && !Array.isArray(json) ? Object.entries(json) : []
  const entries = members.flatMap(([name, value]) =>
    [value]
      .flat()
      .filter((item) => item !== null && typeof item !== 'object')
      .map((item): [string, string] => [name, String(item)]),
  )
  return { entries, json }
}
