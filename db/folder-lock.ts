import { createHash, randomBytes, randomInt } from 'node:crypto'
import { once } from 'node:events'
import { mkdir, mkdtemp, readdir, realpath, rename, rm, symlink } from 'node:fs/promises'
import { connect, createServer, type Socket } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'

// The lock is a listening socket. The kernel closes it when its process dies, however that
// happens, so no process id or timestamp has to be trusted.

export interface FolderLock {
  /** Takes the connections of other processes. Those that came earlier have been kept waiting. */
  onGuest(welcome: (socket: Socket) => void): void
  release(): Promise<void>
}

const ATTEMPTS = 5
const isWindows = process.platform === 'win32'

/** Resolves to undefined when another process holds the folder. */
export async function lockFolder(folder: string): Promise<FolderLock | undefined> {
  await mkdir(join(folder, 'lock'), { recursive: true, mode: 0o700 })
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    // Two processes that start together both step back; the random wait lets one through.
    if (attempt > 0) await sleep(randomInt(10, 120))
    const lock = await (isWindows ? claimPipe : claimSocket)(await realpath(join(folder, 'lock')))
    if (lock) return lock
  }
  return undefined
}

/** A connection to the process that holds the folder, if one does. */
export async function reachHolder(folder: string): Promise<Socket | undefined> {
  const lockFolder = await realpath(join(folder, 'lock')).catch(() => undefined)
  if (!lockFolder) return undefined
  if (isWindows) return dial(pipeOf(lockFolder)).catch(() => undefined)
  return withShortPath(lockFolder, async (shortPath) => {
    for (const name of await socketsIn(lockFolder)) {
      const socket = await dial(join(shortPath, name)).catch(() => undefined)
      if (socket) return socket
    }
    return undefined
  })
}

/** Announces this process first and then looks for others, so two can never both see nobody. */
async function claimSocket(lockFolder: string): Promise<FolderLock | undefined> {
  const name = randomBytes(6).toString('hex')
  return withShortPath(lockFolder, async (shortPath) => {
    const listener = await listen(join(shortPath, name))
    // Only sockets that already listen carry the suffix, so one that refuses is truly dead.
    const own = `${name}.sock`
    await rename(join(lockFolder, name), join(lockFolder, own))
    const release = (): Promise<void> =>
      rm(join(lockFolder, own), { force: true }).then(listener.release)
    for (const other of await socketsIn(lockFolder)) {
      if (other === own) continue
      if (await isListening(join(shortPath, other))) {
        await release()
        return undefined
      }
      await rm(join(lockFolder, other), { force: true })
    }
    return { ...listener, release }
  })
}

function claimPipe(lockFolder: string): Promise<FolderLock | undefined> {
  return listen(pipeOf(lockFolder)).catch(() => undefined)
}

function pipeOf(lockFolder: string): string {
  return `\\\\.\\pipe\\portico-${createHash('sha256').update(lockFolder.toLowerCase()).digest('hex')}`
}

async function socketsIn(lockFolder: string): Promise<string[]> {
  return (await readdir(lockFolder)).filter((name) => name.endsWith('.sock'))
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

async function listen(path: string): Promise<FolderLock> {
  const guests = new Set<Socket>()
  let welcome: ((socket: Socket) => void) | undefined
  const server = createServer((socket) => {
    guests.add(socket.on('error', () => {}).on('close', () => guests.delete(socket)))
    welcome?.(socket)
  }).unref()
  await once(server.listen(path), 'listening')
  return {
    onGuest(handler) {
      welcome = handler
      guests.forEach(handler)
    },
    async release() {
      server.close()
      for (const socket of guests) socket.destroy()
    },
  }
}

async function dial(path: string): Promise<Socket> {
  const socket = connect(path)
  await once(socket, 'connect')
  return socket.on('error', () => {})
}

function isListening(path: string): Promise<boolean> {
  return dial(path).then(
    (socket) => Boolean(socket.destroy()),
    ({ code }: NodeJS.ErrnoException) => code !== 'ECONNREFUSED' && code !== 'ENOENT',
  )
}
