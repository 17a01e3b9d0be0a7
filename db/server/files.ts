// The files in which PostgreSQL's own clients look for what a URL leaves out.
import { existsSync, readFileSync, statSync } from 'node:fs'
import { homedir } from 'node:os'
import { join } from 'node:path'
import { refuse } from './url.ts'

const IS_WINDOWS = process.platform === 'win32'

/** Where a file is kept for this user: `unixPath` from the home folder, except on Windows. */
export function usersFile(unixPath: string, windowsName: string): string {
  return IS_WINDOWS
    ? join(process.env.APPDATA ?? '', 'postgresql', windowsName)
    : join(homeFolder(), unixPath)
}

function homeFolder(): string {
  try {
    return homedir()
  } catch {
    // A container's user may have none.
    return '/'
  }
}

/** The parameters under `[name]` in the first service file that has such a section. */
export function readService(name: string): [string, string][] {
  const { PGSERVICEFILE, PGSYSCONFDIR = '/etc/postgresql-common' } = process.env
  const files = [
    PGSERVICEFILE ?? usersFile('.pg_service.conf', '.pg_service.conf'),
    join(PGSYSCONFDIR, 'pg_service.conf'),
  ]
  for (const file of files.filter((each) => existsSync(each))) {
    const sections = readFileSync(file, 'utf8').split(/^[ \t]*\[/m)
    const section = sections.slice(1).find((each) => each.startsWith(`${name}]`))
    if (section === undefined) continue
    const lines = section.split('\n').map((line) => line.trim())
    return lines.slice(1).flatMap((line): [string, string][] => {
      if (line === '' || line.startsWith('#')) return []
      const [, key, value = ''] = /^(\w+)=(.*)$/.exec(line) ?? []
      if (!key) refuse(`names the service "${name}". In ${file}, write its lines as name=value.`)
      return [[key, value]]
    })
  }
  refuse(`names the service "${name}", which is not in ${files.join(' or ')}. Add it there.`)
}

/** `wanted` is the host, port, database and user. A file that others may read is passed over. */
export function readPassword(file: string | undefined, wanted: string[]): string {
  const path = file ?? usersFile('.pgpass', 'pgpass.conf')
  const stats = existsSync(path) ? statSync(path) : undefined
  if (!stats?.isFile() || (!IS_WINDOWS && stats.mode & 0o077)) return ''
  const unescaped = (field = ''): string => field.replace(/\\(.)/g, '$1')
  for (const line of readFileSync(path, 'utf8').split(/\r?\n/)) {
    const fields = [...`${line}:`.matchAll(/((?:\\.|[^:])*):/g)].map(([, field]) => field)
    const fits = wanted.every((text, at) => fields[at] === '*' || unescaped(fields[at]) === text)
    if (fits && fields.length > wanted.length) return unescaped(fields[wanted.length])
  }
  return ''
}
