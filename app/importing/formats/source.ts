import { createReadStream, statSync } from 'node:fs'
import { pipeline, Readable } from 'node:stream'
import { createGunzip } from 'node:zlib'
import { phrase } from '../../shared/languages/phrase.ts'
import { ImportError } from '../table.ts'

export const MB = 1024 * 1024
/** Of what is held in memory: a whole file, or the tables that are taken from a dump. */
export const MOST_HELD = 200 * MB
const LONGEST_DUMP = 10 * 1024 * MB
/** Real data packs to about a tenth. */
const MOST_PACKED = 300
const HEAD_BYTES = 64 * 1024
const CHUNK_BYTES = MB

/** A file's bytes, unpacked if it is a gzip file. They can be gone through more than once. */
export class Source {
  private constructor(
    private readonly file: Buffer | string,
    private readonly size: number,
    private readonly isPacked: boolean,
    /** How it begins. */
    readonly head: Buffer,
  ) {}

  static async open(given: Uint8Array | string): Promise<Source> {
    const file =
      typeof given === 'string' ? given : Buffer.from(given.buffer, given.byteOffset, given.length)
    const size = typeof file === 'string' ? statSync(file).size : file.length
    if (size > LONGEST_DUMP) throw tooLarge(LONGEST_DUMP)
    const headOf = (isPacked: boolean): Promise<Buffer> =>
      new Source(file, size, isPacked, Buffer.alloc(0)).#first(HEAD_BYTES)
    const head = await headOf(false)
    const isPacked = head.toString('hex', 0, 2) === '1f8b'
    return new Source(file, size, isPacked, isPacked ? await headOf(true) : head)
  }

  async *chunks(): AsyncGenerator<Buffer> {
    const limit = Math.min(LONGEST_DUMP, Math.max(MOST_HELD, MOST_PACKED * this.size))
    let total = 0
    try {
      for await (const chunk of this.#stream()) {
        total += chunk.length
        if (total > limit) throw tooLarge(limit)
        yield chunk
      }
    } catch (error) {
      const isZlibs =
        error instanceof Error && 'code' in error && String(error.code).startsWith('Z_')
      throw isZlibs ? damaged() : error
    }
  }

  async whole(): Promise<Buffer> {
    const bytes = this.size > MOST_HELD ? undefined : await this.#first(MOST_HELD + 1)
    if (!bytes || bytes.length > MOST_HELD) throw tooLarge(MOST_HELD)
    return bytes
  }

  async #first(length: number): Promise<Buffer> {
    const chunks: Buffer[] = []
    let total = 0
    for await (const chunk of this.chunks()) {
      chunks.push(chunk)
      total += chunk.length
      if (total >= length) break
    }
    return Buffer.concat(chunks, Math.min(total, length))
  }

  #stream(): Readable {
    const { file } = this
    const stored =
      typeof file === 'string'
        ? createReadStream(file, { highWaterMark: CHUNK_BYTES })
        : Readable.from(
            Array.from({ length: Math.ceil(file.length / CHUNK_BYTES) }, (_, at) =>
              file.subarray(at * CHUNK_BYTES, (at + 1) * CHUNK_BYTES),
            ),
          )
    // A failure reaches whoever reads the result.
    return this.isPacked
      ? pipeline(stored, createGunzip({ chunkSize: CHUNK_BYTES }), () => {})
      : stored
  }
}

export function tooLarge(limit: number): ImportError {
  return new ImportError(
    phrase(
      'The file holds over {size} MB, which is more than one import takes. Export the users alone, or split it.',
      { size: Math.round(limit / MB) },
    ),
  )
}

export function damaged(): ImportError {
  return new ImportError(phrase('The file is damaged, or cut short.'))
}
