import type { Hasher } from './hasher.ts'
import type { PasswordStore } from './store.ts'

const BATCH = 100

export interface HardenOptions {
  onProgress?(done: number, total: number): unknown
  /** Stops it after the hashes that are under way. */
  signal?: AbortSignal
}

/** Each hash is saved as soon as it is made, so the work can be stopped at any moment and taken up again. */
export async function hardenAll(
  { passwords, hasher }: { passwords: PasswordStore; hasher: Hasher },
  { onProgress, signal }: HardenOptions,
): Promise<{ hardened: number; left: number }> {
  const schemes = hasher.hardenable
  const total = await passwords.countIn(schemes)
  let hardened = 0
  for (let lastId = 0; !signal?.aborted; ) {
    const batch = await passwords.after(lastId, schemes, BATCH)
    const last = batch.at(-1)
    if (!last) break
    lastId = last.userId
    const queue = batch.values()
    const work = async (): Promise<void> => {
      for (const { userId, ...old } of queue) {
        if (signal?.aborted) return
        await passwords.upgrade(userId, old, await hasher.harden(old))
        hardened++
        await onProgress?.(hardened, total)
      }
    }
    await Promise.all(Array.from({ length: hasher.threads }, work))
  }
  return { hardened, left: await passwords.countIn(schemes) }
}
