import { createHash, randomBytes, randomInt } from 'node:crypto'
import { once } from 'node:events'
import { mkdir, mkdtemp, readdir, realpath, rename, rm, symlink } from 'node:fs/promises'
import { connect, createServer, type Server } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { StorageError } from './errors.ts'

// The lock is a listening socket. The kernel closes it when its process dies, however that
// happens, so no process id or timestamp has to be trusted.

export interface FolderLock {
  release(): Promise<void>
}

const ATTEMPTS = 5

export async function lockFolder(folder: string): Promise<FolderLock> {
  await mkdir(join(folder, 'lock'), { recursive: true, mode: 0o700 })
  const claim = process.platform === 'win32' ? claimPipe : claimSocket
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const lock = await claim(await realpath(join(folder, 'lock')))
    if (lock) return lock
    // Two processes that start together both step back; the random wait lets one through.
    await sleep(randomInt(10, 120))
  }
  throw new StorageError(
    `The data folder ${folder} is in use by another Portico process. Stop that one, choose another DATA_DIR, or set DATABASE_URL to share a PostgreSQL server.`,
  )
}

/** Announces this process first and then looks for others, so two can never both see nobody. */
async function claimSocket(lockFolder: string): Promise<FolderLock | undefined> {
  const name = randomBytes(6).toString('hex')
  return withShortPath(lockFolder, async (shortPath) => {
    const server = await listen(join(shortPath, name))
    // Only sockets that already listen carry the suffix, so one that refuses is truly dead.
    const own = `${name}.sock`
    await rename(join(lockFolder, name), join(lockFolder, own))
    const release = async (): Promise<void> => {
      await rm(join(lockFolder, own), { force: true })
      server.close()
    }
    for (const other of await readdir(lockFolder)) {
      if (other === own || !other.endsWith('.sock')) continue
      if (await isListening(join(shortPath, other))) {
        await release()
        return undefined
      }
      await rm(join(lockFolder, other), { force: true })
    }
    return { release }
  })
}

async function claimPipe(lockFolder: string): Promise<FolderLock | undefined> {
  const id = createHash('sha256').update(lockFolder.toLowerCase()).digest('hex')
  const server = await listen(`\\\\.\\pipe\\portico-${id}`).catch(() => undefined)
  return server && { release: async () => void server.close() }
}

/** A socket's path is limited to about 100 bytes, so the folder is reached through a link. */
async function withShortPath<T>(folder: string, work: (path: string) => Promise<T>): Promise<T> {
  const holder = await mkdtemp(join(tmpdir(), 'portico-'))
  try {
    await symlink(folder, join(holder, 'l'))
    return await work(join(holder, 'l'))
  } finally {
    await rm(holder, { recursive: true })
  }
}

async function listen(path: string): Promise<Server> {
  const server = createServer((socket) => socket.destroy()).unref()
  await once(server.listen(path), 'listening')
  return server
}

function isListening(path: string): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = connect(path, () => {
      socket.destroy()
      resolve(true)
    })
    socket.on('error', (error: NodeJS.ErrnoException) => {
      resolve(error.code !== 'ECONNREFUSED' && error.code !== 'ENOENT')
    })
  })
}
