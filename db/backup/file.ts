// A backup is gzipped JSON Lines.
import { createReadStream, createWriteStream, openSync, rmSync } from 'node:fs'
import { rename } from 'node:fs/promises'
import { pipeline as pipeStreams, type Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { createGunzip, createGzip } from 'node:zlib'
import { z } from 'zod'
import { StorageError } from '../errors.ts'
import { failure } from './failure.ts'
import { type Entry, entrySchema, FORMAT, type Header, headerSchema } from './records.ts'

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const

/** The file appears whole or not at all, and only its owner can read it. */
export async function writeBackup(
  path: string,
  records: AsyncIterable<Header | Entry>,
): Promise<void> {
  const draft = `${path}.${process.pid}.draft`
  async function* lines(): AsyncGenerator<string> {
    for await (const record of records) yield `${JSON.stringify(record)}\n`
  }
  const discard = (): void => rmSync(draft, { force: true })
  const stop = (signal: NodeJS.Signals): void => {
    discard()
    process.kill(process.pid, signal)
  }
  // The process may end first: on a signal, or when the connection is lost in the middle of a read.
  process.once('exit', discard)
  for (const signal of SIGNALS) process.once(signal, stop)
  try {
    const fd = openSync(draft, 'wx', 0o600)
    await pipeline(lines, createGzip(), createWriteStream(draft, { fd, flush: true }))
    await rename(draft, path)
  } finally {
    process.off('exit', discard)
    for (const signal of SIGNALS) process.off(signal, stop)
    discard()
  }
}

/** Reads the file to its end, so that a damaged one is refused before anything is touched. */
export async function checkBackup(path: string): Promise<Header> {
  let header: Header | undefined
  let isWhole = false
  try {
    for await (const record of readRecords(path)) {
      if (header) isWhole = 'end' in entrySchema.parse(record)
      else header = parseHeader(path, record)
    }
  } catch (error) {
    if (error instanceof StorageError) throw error
    if (error instanceof Error && 'syscall' in error) failure(`Cannot read ${path}`)(error)
    isWhole = false
  }
  if (header && isWhole) return header
  throw new StorageError(
    `${path} is ${header ? 'damaged or cut short' : 'damaged, or not a Portico backup'}. Nothing was changed.`,
  )
}

export async function* readEntries(path: string): AsyncGenerator<Entry> {
  let isHeader = true
  for await (const record of readRecords(path)) {
    if (!isHeader) yield entrySchema.parse(record)
    isHeader = false
  }
}

function parseHeader(path: string, record: unknown): Header {
  const { porticoBackup } = z.object({ porticoBackup: z.number() }).parse(record)
  if (porticoBackup > FORMAT)
    throw new StorageError(`${path} was made by a newer Portico. Upgrade to restore it.`)
  return headerSchema.parse(record)
}

async function* readRecords(path: string): AsyncGenerator<unknown> {
  const text: Readable = pipeStreams(createReadStream(path), createGunzip(), () => {}).setEncoding(
    'utf8',
  )
  let line = ''
  for await (const chunk of text) {
    const [first = '', ...rest] = String(chunk).split('\n')
    line += first
    for (const start of rest) {
      yield JSON.parse(line)
      line = start
    }
  }
}
