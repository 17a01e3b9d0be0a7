import { readFile, stat } from 'node:fs/promises'
import { resolve } from 'node:path'
import { fold } from '../../shared/fold.ts'
import { SetupError } from '../../shared/setup-error.ts'
import type { Source, SourceTools, SourceUser } from '../source.ts'

interface HtpasswdOptions {
  /** From the site's folder. */
  file: string
  name?: string
  recheckSeconds?: number
}

/** Users in an htpasswd file, which is never written, and is read again when it changes. */
export function htpasswdSource({
  file,
  name = 'htpasswd',
  recheckSeconds,
}: HtpasswdOptions): Source {
  let latest: { version: string; users: SourceUser[]; byKey: Map<string, SourceUser> } | undefined

  async function read({ root }: SourceTools): Promise<NonNullable<typeof latest>> {
    const path = resolve(root, file)
    const { ino, size, ctimeNs } = await stat(path, { bigint: true })
    const version = `${path} ${ino} ${size} ${ctimeNs}`
    if (latest?.version !== version) {
      const users = await parse(await readFile(path))
      latest = {
        version,
        users,
        byKey: new Map(users.toReversed().map((user) => [fold(user.id), user])),
      }
    }
    return latest
  }

  return {
    name,
    recheckSeconds,
    async check(tools) {
      await read(tools).catch((cause: Error) => {
        throw new SetupError(`The source "${name}" cannot read ${file}: ${cause.message}`)
      })
    },
    findByName: async (typed, tools) => unlessShut((await read(tools)).byKey.get(fold(typed))),
    findById: async (id, tools) =>
      unlessShut((await read(tools)).users.find((user) => user.id === id)),
  }
}

function unlessShut(user: SourceUser | undefined): SourceUser | undefined {
  return user?.password && user
}

async function parse(bytes: Buffer): Promise<SourceUser[]> {
  const { decode } = await import('../../importing/formats/decode.ts')
  const { readHtpasswd } = await import('../../importing/formats/htpasswd.ts')
  const { readPassword } = await import('../../importing/read-password.ts')
  const { columns, rows } = readHtpasswd(bytes.length > 0 ? decode(bytes, undefined).text : '')
  return rows.map(({ cells }) => {
    const [username = '', cell = '', realm] = ['username', 'password', 'realm'].map(
      (column) => cells[columns.indexOf(column)] ?? undefined,
    )
    const { stored, isLocked } = readPassword(cell, ['des-crypt', 'cgi-builder-auth-md5'], {
      username,
      realm,
    })
    return { id: username, username, password: isLocked ? undefined : stored }
  })
}
