import { randomUUID } from 'node:crypto'
import { existsSync } from 'node:fs'
import { mkdir, readFile, rename, writeFile } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { emptySnapshot, FORMAT, openMemoryEngine } from '../../db/embedded-engine.ts'
import { type Storage, storageOn } from '../../db/storage.ts'
import { packageRoot } from '../shared/files/package-root.ts'

/** An empty embedded database that leaves nothing on disk. */
export async function openInMemory(transactionSeconds: number): Promise<Storage> {
  return storageOn(await openMemoryEngine(await cachedSnapshot()), transactionSeconds)
}

async function cachedSnapshot(): Promise<Blob> {
  const path = join(packageRoot, `node_modules/.cache/portico/empty-${FORMAT}.tar`)
  if (!existsSync(path)) {
    // Other processes may be doing the same.
    const draft = `${path}.${randomUUID()}`
    await mkdir(dirname(path), { recursive: true })
    await writeFile(draft, (await emptySnapshot()).stream())
    await rename(draft, path)
  }
  return new Blob([await readFile(path)])
}
