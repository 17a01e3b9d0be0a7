import { createHash } from 'node:crypto'
import { existsSync } from 'node:fs'
import { readdir } from 'node:fs/promises'
import { join } from 'node:path'
import iconv from 'iconv-lite'
import { decodeText, FileError, readBytes } from './files/read-text.ts'
import { warnOnce } from './files/warn-once.ts'

/** A folder of `*.sql` files, applied in the order of their names, with a history of its own. */
export interface MigrationSource {
  owner: 'portico' | 'site'
  folder: string
}

interface Reading {
  text: string
  checksum: string
  /** Why it cannot be run. That does not matter to a database that has had it. */
  refusal?: FileError
}

export interface Migration extends Reading {
  owner: MigrationSource['owner']
  name: string
  path: string
  bytes: Buffer
}

export async function readAll(sources: MigrationSource[]): Promise<Migration[]> {
  const all = (await Promise.all(sources.map(readMigrations))).flat()
  // `dev` sees a file as soon as an editor creates it, and an applied one can never be changed.
  return all.filter(({ text }) => text.replace(/--.*/g, '').trim())
}

/** The names of a folder's migrations, in the order that they run in. */
export async function migrationNames(folder: string): Promise<string[]> {
  const files = existsSync(folder) ? await readdir(folder) : []
  const names = files.filter((name) => name.endsWith('.sql') && !name.startsWith('.'))
  for (const name of files.filter(
    (each) => /^[^.].*\.sql(\.txt)?$/i.test(each) && !names.includes(each),
  )) {
    warnOnce(join(folder, name), ' is not run. End its name with .sql if it should be.')
  }
  return names.sort(new Intl.Collator('en', { numeric: true }).compare)
}

/**
 * The text that a database with this checksum ran, if it is this file's. Portico 0.1.0 took every
 * file for UTF-8 and kept lone returns, and the file may have been saved as UTF-8 since.
 */
export function readingWith(checksum: string, migration: Migration): Reading | undefined {
  if (migration.checksum === checksum) return readingOf(migration.text)
  const { bytes, text } = migration
  return [bytes, iconv.encode(text, 'windows-1252'), Buffer.from(text.replaceAll('\n', '\r'))]
    .map(takenForUtf8)
    .find((reading) => reading.checksum === checksum)
}

async function readMigrations({ owner, folder }: MigrationSource): Promise<Migration[]> {
  return (await migrationNames(folder)).map((name) => {
    const path = join(folder, name)
    const bytes = readBytes(path)
    return { owner, name, path, bytes, ...read(bytes, path) }
  })
}

/** Editors and Git on Windows change the encoding or the line ends; neither is an edit. */
function read(bytes: Buffer, path: string): Reading {
  try {
    return readingOf(decodeText(bytes, path, { comment: /^([^']|'[^']*')*--/ }))
  } catch (error) {
    if (error instanceof FileError) return { ...takenForUtf8(bytes), refusal: error }
    throw error
  }
}

function takenForUtf8(bytes: Buffer): Reading {
  return readingOf(new TextDecoder().decode(bytes).replaceAll('\r\n', '\n'))
}

function readingOf(text: string): Reading {
  return { text, checksum: createHash('sha256').update(text).digest('hex'), refusal: undefined }
}
