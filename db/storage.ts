import { resolve } from 'node:path'
import type { Engine } from './connection.ts'
import { createDrizzle, type Database } from './drizzle.ts'
import { StorageError } from './errors.ts'
import { lockFolder, reachHolder } from './folder-lock.ts'
import { joinEngine } from './sharing/guest.ts'
import { EngineHost } from './sharing/host.ts'
import { Transactions } from './transactions.ts'

export interface Storage {
  db: Database
  /** Past Drizzle, and past any open transaction. */
  engine: Omit<Engine, 'close'>
  transactions: Transactions
  close(): Promise<void>
}

export interface EngineOptions {
  databaseUrl: string | undefined
  dataFolder: string
  /** Whether to work through the process that holds the data folder, if one does. */
  mayJoin: boolean
  /** Called before the embedded database is first created. */
  onCreate(): void
  /** Called once the data folder is held. Whoever joins from then on waits until it is open. */
  onHeld?(): void
}

export function storageOn(engine: Engine, transactionSeconds: number): Storage {
  const transactions = new Transactions(engine, transactionSeconds)
  let closing: Promise<void> | undefined
  const close = (): Promise<void> => {
    closing ??= engine.close().finally(() => transactions.close())
    return closing
  }
  return { db: createDrizzle(transactions), engine, transactions, close }
}

// Each driver is loaded only when it is the one in use.
export async function openEngine(options: EngineOptions): Promise<Engine> {
  const { databaseUrl, dataFolder, mayJoin } = options
  if (databaseUrl) {
    const { openServerEngine } = await import('./server-engine.ts')
    return openServerEngine(databaseUrl)
  }
  const join = async (): Promise<Engine | undefined> => {
    const socket = mayJoin ? await reachHolder(dataFolder) : undefined
    return socket && joinEngine(socket)
  }
  // The folder may be taken between the first two steps.
  const engine = (await join()) ?? (await holdFolder(options)) ?? (await join())
  if (engine) return engine
  throw new StorageError(
    `The data folder ${dataFolder} is in use by another Portico process. Stop that one, choose another DATA_DIR, or set DATABASE_URL to share a PostgreSQL server.`,
  )
}

async function holdFolder({
  dataFolder,
  onCreate,
  onHeld,
}: EngineOptions): Promise<Engine | undefined> {
  const lock = await lockFolder(dataFolder).catch((error: Error) => {
    throw new StorageError(
      `Cannot use the data folder ${dataFolder}: ${error.message}. Set DATA_DIR to a folder on a local disk that this user may write to.`,
    )
  })
  if (!lock) return undefined
  try {
    onHeld?.()
    const { openEmbeddedEngine } = await import('./embedded-engine.ts')
    const engine = await openEmbeddedEngine(resolve(dataFolder, 'db'), onCreate)
    const host = new EngineHost(engine)
    lock.onGuest((socket) => host.welcome(socket))
    return { ...engine, close: () => host.waitForGuests().then(engine.close).finally(lock.release) }
  } catch (error) {
    await lock.release()
    throw error
  }
}
