import { randomUUID } from 'node:crypto'
import type { Storage } from '../../db/storage.ts'
import type { Variables } from '../portal/environment.ts'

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
    const { openInMemory } = await import('../portal/memory-database.ts')
    const storage = await openInMemory(transactionSeconds)
    return { env: { SITE_SECRET }, storage, remove: storage.close }
  }

  const name = `portico_test_${randomUUID().slice(-12)}`
  await administer(serverUrl, `create database ${name}`)
  return {
    env: { SITE_SECRET, DATABASE_URL: Object.assign(new URL(serverUrl), { pathname: name }).href },
    remove: () => administer(serverUrl, `drop database if exists ${name} with (force)`),
  }
}

async function administer(serverUrl: string, statement: string): Promise<void> {
  const { openServerEngine } = await import('../../db/server-engine.ts')
  const engine = await openServerEngine(serverUrl)
  await engine.script(statement).finally(engine.close)
}
