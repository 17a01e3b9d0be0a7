// PGlite takes seconds to make an empty database. The build does that once, and every site starts from a copy.

import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { brotliDecompressSync } from 'node:zlib'
import { parseTar } from 'nanotar'

/** As a tar file. */
export function readEmptyDatabase(): Buffer<ArrayBuffer> {
  const root = dirname(createRequire(import.meta.url).resolve('portico/package.json'))
  return brotliDecompressSync(readFileSync(join(root, 'dist/empty-database.tar.br')), {
    chunkSize: 2 ** 22,
  })
}

/** Builds the folder beside its place and renames it, so that a half-made one is never opened. */
export function createEmbeddedFolder(folder: string): void {
  const draft = `${folder}.draft`
  rmSync(draft, { recursive: true, force: true })
  for (const { name, type, data = '' } of parseTar(readEmptyDatabase())) {
    const path = join(draft, name)
    mkdirSync(type === 'directory' ? path : dirname(path), { recursive: true, mode: 0o700 })
    if (type === 'file') writeFileSync(path, data, { mode: 0o600 })
  }
  renameSync(draft, folder)
}
