import { randomUUID } from 'node:crypto'
import { existsSync } from 'node:fs'
import { mkdir, readFile, rename, writeFile } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { type Storage, storageOn } from '../../db/storage.ts'
import type { Variables } from '../portal/environment.ts'
import { packageRoot } from '../shared/files/package-root.ts'

interface ThrowawayDatabase {
  /** The variables that a portal needs to use it. */
  env: Variables
  storage?: Storage
  remove(): Promise<void>
}

/** An empty database in memory, or on the server at `TEST_DATABASE_URL`, unless `given` names one. */
export async function throwawayDatabase(
  given: Variables,
  transactionSeconds: number,
): Promise<ThrowawayDatabase> {
  if (given.DATABASE_URL || given.DATA_DIR) return { env: {}, remove: async () => {} }
  const SITE_SECRET = randomUUID()
  const serverUrl = process.env.TEST_DATABASE_URL
  if (!serverUrl) {
    const { openMemoryEngine } = await import('../../db/embedded-engine.ts')
    const storage = storageOn(await openMemoryEngine(await cachedSnapshot()), transactionSeconds)
    return { env: { SITE_SECRET }, storage, remove: storage.close }
  }

  const name = `portico_test_${randomUUID().slice(-12)}`
  await administer(serverUrl, `create database ${name}`)
  return {
    env: { SITE_SECRET, DATABASE_URL: Object.assign(new URL(serverUrl), { pathname: name }).href },
    remove: () => administer(serverUrl, `drop database if exists ${name} with (force)`),
  }
}

async function cachedSnapshot(): Promise<Blob> {
  const { emptySnapshot, FORMAT } = await import('../../db/embedded-engine.ts')
  const path = join(packageRoot, `node_modules/.cache/portico/empty-${FORMAT}.tar`)
  if (!existsSync(path)) {
    // Other test processes may be doing the same.
    const draft = `${path}.${randomUUID()}`
    await mkdir(dirname(path), { recursive: true })
    await writeFile(draft, (await emptySnapshot()).stream())
    await rename(draft, path)
  }
  return new Blob([await readFile(path)])
}

async function administer(serverUrl: string, statement: string): Promise<void> {
  const { openServerEngine } = await import('../../db/server-engine.ts')
  const engine = await openServerEngine(serverUrl)
  await engine.script(statement).finally(engine.close)
}
