import { execFile } from 'node:child_process'
import {
  chownSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { promisify } from 'node:util'
import { freePort } from './ports.ts'
import { findOnPath, unprivileged } from './programs.ts'

const run = promisify(execFile)

export const NO_POSTGRES =
  "PostgreSQL 15 or later was not found. Install it from your system's packages or from conda-forge, with pg_ctl on the PATH."

/** A real PostgreSQL on loopback, in a temporary folder. Its time zone is far from the tests'. */
export async function startPostgres({ settings = ['fsync=off'], files = {} } = {}) {
  const bin = await findPostgres()
  if (!bin) throw new Error(NO_POSTGRES)
  const folder = mkdtempSync(join(tmpdir(), 'portico-postgres-'))
  const owner = unprivileged()
  if (owner.uid) chownSync(folder, owner.uid, owner.gid)
  const data = join(folder, 'data')
  const options = { ...owner, cwd: folder, env: { ...process.env, LC_ALL: 'C' } }
  const control = (...args) => run(join(bin, 'pg_ctl'), ['-D', data, '-w', ...args], options)

  await run(
    join(bin, 'initdb'),
    ['-D', data, '-U', 'portico', '-A', 'trust', '-E', 'UTF8', '-N'],
    options,
  )
  const write = (name, content) => {
    writeFileSync(join(data, name), content, { mode: 0o600 })
    if (owner.uid) chownSync(join(data, name), owner.uid, owner.gid)
  }
  for (const [name, content] of Object.entries(files)) write(name, content)
  const port = await freePort()
  const flags = [
    `port=${port}`,
    'listen_addresses=127.0.0.1',
    'unix_socket_directories=',
    'timezone=Pacific/Kiritimati',
    'max_connections=300',
    ...settings,
  ].map((setting) => `-c ${setting}`)
  const start = () => control('-l', join(folder, 'log'), '-o', flags.join(' '), 'start')
  const stop = (mode = 'fast') => control('-m', mode, 'stop')
  await start()
  return {
    url: `postgres://portico@127.0.0.1:${port}/postgres`,
    port,
    write,
    start,
    stop,
    async remove() {
      if (existsSync(join(data, 'postmaster.pid'))) await stop('immediate')
      rmSync(folder, { recursive: true, force: true })
    },
  }
}

/** The folder of the server's programs, if it is installed. */
export async function findPostgres() {
  const debian = '/usr/lib/postgresql'
  const onPath = findOnPath('pg_ctl')
  const folders = [
    ...(onPath ? [dirname(realpathSync(onPath))] : []),
    ...(existsSync(debian) ? readdirSync(debian).map((major) => join(debian, major, 'bin')) : []),
  ]
  for (const folder of folders.filter((each) => existsSync(join(each, 'postgres')))) {
    const { stdout } = await run(join(folder, 'postgres'), ['--version'])
    if (Number(/\d+/.exec(stdout)) >= 15) return folder
  }
}
