import { openMemoryEngine } from '../../db/embedded-engine.ts'
import { type Storage, storageOn } from '../../db/storage.ts'

/** An empty embedded database that leaves nothing on disk. */
export async function openInMemory(transactionSeconds: number): Promise<Storage> {
  return storageOn(await openMemoryEngine(), transactionSeconds)
}
