import { join } from 'node:path'
import type { Engine } from './connection.ts'
import { createDrizzle, type Database } from './drizzle.ts'
import { lockFolder } from './folder-lock.ts'
import { Transactions } from './transactions.ts'

export interface Storage {
  db: Database
  transactions: Transactions
  close(): Promise<void>
}

export interface EngineOptions {
  databaseUrl: string | undefined
  dataFolder: string
  /** Called before the embedded database is first created, which takes some seconds. */
  onCreate(): void
}

export function storageOn(engine: Engine): Storage {
  const transactions = new Transactions(engine)
  let closing: Promise<void> | undefined
  const close = (): Promise<void> => {
    closing ??= engine.close()
    return closing
  }
  return { db: createDrizzle(transactions), transactions, close }
}

// Each driver is loaded only when it is the one in use.
export async function openEngine({
  databaseUrl,
  dataFolder,
  onCreate,
}: EngineOptions): Promise<Engine> {
  if (databaseUrl) {
    const { openServerEngine } = await import('./server-engine.ts')
    return openServerEngine(databaseUrl)
  }
  const lock = await lockFolder(dataFolder)
  try {
    const { openEmbeddedEngine } = await import('./embedded-engine.ts')
    const engine = await openEmbeddedEngine(join(dataFolder, 'db'), onCreate)
    return { ...engine, close: () => engine.close().finally(lock.release) }
  } catch (error) {
    await lock.release()
    throw error
  }
}
