import { and, desc, eq, gt, inArray, isNull, lte, type SQL } from 'drizzle-orm'
import { addSeconds, DAY } from '../shared/clock.ts'
import type { Uses } from '../shared/services.ts'
import { sniffType } from './sniff.ts'
import { fileChunks, files } from './tables.ts'

const CHUNK_BYTES = 256 * 1024
const LONGEST_NAME = 200
/** So that refused forms cannot fill the database. */
const MOST_WAITING = 30
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i

/**
 * A file in the database. Its `type` is read from its content, and its `size` is in bytes.
 *
 * @example
 * attachments: jsonb('attachments').$type<StoredFile[]>()
 */
export interface StoredFile {
  id: string
  name: string
  type: string
  size: number
}

/** A row of one of the site's tables. */
export interface Holder {
  tableName: string
  rowId: string
}

const described = { id: files.id, name: files.name, type: files.type, size: files.size }

export function isUuid(text: unknown): text is string {
  return typeof text === 'string' && UUID.test(text)
}

export class FileStore {
  constructor(private readonly services: Uses<'db' | 'clock'>) {}

  async add(file: File, about: { ownerId?: number; expiresAt?: Date } = {}): Promise<StoredFile> {
    const { db, clock } = this.services
    const name = file.name
      .replace(/^.*[/\\]/s, '')
      .replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, '')
    const stored = {
      id: crypto.randomUUID(),
      name: name.slice(-LONGEST_NAME).toWellFormed() || 'file',
      type: await sniffType(file),
      size: file.size,
    }
    await db.transaction(async () => {
      await db.insert(files).values({ ...stored, ...about, createdAt: clock() })
      for (let start = 0; start < file.size; start += CHUNK_BYTES) {
        const bytes = Buffer.from(await file.slice(start, start + CHUNK_BYTES).arrayBuffer())
        await db.insert(fileChunks).values({ fileId: stored.id, start, bytes })
      }
    })
    return stored
  }

  /** Keeps an upload for a day, in which its uploader may put it in a row. */
  async addWaiting(file: File, ownerId: number): Promise<StoredFile> {
    const { db, clock } = this.services
    const stored = await this.add(file, { ownerId, expiresAt: addSeconds(clock(), DAY) })
    const surplus = db
      .select({ id: files.id })
      .from(files)
      .where(this.#isWaitingFor(ownerId))
      .orderBy(desc(files.expiresAt))
      .offset(MOST_WAITING)
    await db.delete(files).where(and(inArray(files.id, surplus), this.#isWaitingFor(ownerId)))
    return stored
  }

  /** Those of these uploads that still wait for this uploader. They are held until the transaction ends. */
  async findWaiting(ids: string[], ownerId: number): Promise<StoredFile[]> {
    if (ids.length === 0) return []
    return this.services.db
      .select(described)
      .from(files)
      .where(and(inArray(files.id, ids.filter(isUuid)), this.#isWaitingFor(ownerId)))
      .orderBy(files.createdAt)
      .for('update')
  }

  async attach(ids: string[], holder: Holder): Promise<void> {
    if (ids.length === 0) return
    await this.services.db
      .update(files)
      .set({ ...holder, ownerId: null, expiresAt: null })
      .where(and(inArray(files.id, ids), isNull(files.tableName)))
  }

  /** A file that was copied into this row from another stays with that one. */
  async release(ids: string[], { tableName, rowId }: Holder): Promise<void> {
    if (ids.length === 0) return
    await this.services.db
      .delete(files)
      .where(and(inArray(files.id, ids), eq(files.tableName, tableName), eq(files.rowId, rowId)))
  }

  async find(id: string): Promise<StoredFile | undefined> {
    if (!isUuid(id)) return undefined
    const [file] = await this.services.db.select(described).from(files).where(eq(files.id, id))
    return file
  }

  /** Only one that belongs to no row. */
  async deleteLoose(id: string): Promise<boolean> {
    if (!isUuid(id)) return false
    const gone = await this.services.db
      .delete(files)
      .where(and(eq(files.id, id), isNull(files.tableName)))
      .returning(described)
    return gone.length > 0
  }

  /** Reads a chunk only when the last has been taken, and holds no connection in between. */
  read(
    { id, size }: StoredFile,
    { start, end } = { start: 0, end: size - 1 },
  ): ReadableStream<Uint8Array> {
    let position = start
    const pull = async (controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> => {
      if (position > end) return controller.close()
      const [chunk] = await this.services.db
        .select()
        .from(fileChunks)
        .where(and(eq(fileChunks.fileId, id), lte(fileChunks.start, position)))
        .orderBy(desc(fileChunks.start))
        .limit(1)
      const bytes = chunk?.bytes.subarray(position - chunk.start, end + 1 - chunk.start)
      if (!bytes?.length) throw new Error('The file was deleted while it was being read.')
      position += bytes.length
      controller.enqueue(bytes)
    }
    return new ReadableStream({ pull }, { highWaterMark: 0 })
  }

  #isWaitingFor(ownerId: number): SQL | undefined {
    return and(eq(files.ownerId, ownerId), gt(files.expiresAt, this.services.clock()))
  }
}
