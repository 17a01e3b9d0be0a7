import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { chmodSync, readFileSync } from 'node:fs'
import { connect, createServer } from 'node:net'
import { join } from 'node:path'
import { expect } from 'vitest'
import { freePort } from './ports.ts'
import { findOnPath, unprivileged } from './programs.ts'
import { shell } from './shell.ts'
import { atEnd, repository, writeFiles } from './sites.ts'

const docs = readFileSync(join(repository, 'docs/deployment.md'), 'utf8')
export const fromDocs = (language) =>
  new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 's').exec(docs)[1]

/** A folder that an unprivileged server may use, with no space in its name. */
export async function openFolder() {
  const folder = (await shell('.', 'mktemp -d')).trim()
  chmodSync(folder, 0o777)
  atEnd(() => shell('.', `rm -r ${folder}`))
  return folder
}

export async function run(program, args, port) {
  const path = findOnPath(program)
  if (!path) throw new Error(`Install ${program}: apt-get install ${program}`)
  const child = spawn(path, args, { ...unprivileged(), stdio: 'ignore' })
  atEnd(() => child.kill() && once(child, 'exit'))
  const isUp = () => {
    const socket = connect(port, '127.0.0.1')
    return once(socket, 'connect').then(
      () => Boolean(socket.destroy()),
      () => false,
    )
  }
  await expect.poll(isUp).toBe(true)
}

/** With the documented file. It knows the role portico, by the password "hush". Gives its port. */
export async function startPgBouncer(serverPort, moreSettings = '') {
  const [folder, port] = [await openFolder(), await freePort()]
  const settings = fromDocs('ini')
    .replace('port=5432', `port=${serverPort}`)
    .replace('= 6432', `= ${port}`)
    .replace('/etc/pgbouncer', folder)
  writeFiles(folder, {
    'pgbouncer.ini': `${settings}unix_socket_dir =\n${moreSettings}\n`,
    'userlist.txt': '"portico" "hush"\n',
  })
  await run('pgbouncer', [join(folder, 'pgbouncer.ini')], port)
  return port
}

/** Passes connections on to `relay.to`. Neither end of a silenced one hears anything again. */
export async function startRelay(to) {
  const pairs = []
  const relay = { to, isDead: false }
  const server = createServer({ allowHalfOpen: true }, (client) => {
    const upstream = connect({ port: relay.to, host: '127.0.0.1', allowHalfOpen: true })
    pairs.push([client, upstream])
    for (const socket of [client, upstream]) socket.on('error', () => {})
    if (!relay.isDead) client.pipe(upstream).pipe(client)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  atEnd(() => {
    for (const socket of pairs.flat()) socket.destroy()
    server.close()
  })
  return Object.assign(relay, {
    port: server.address().port,
    /** All that are open, but for the first `spared`. */
    silence(spared = 0) {
      const open = pairs.filter(([client]) => !client.readableEnded)
      for (const socket of open.slice(spared).flat()) socket.unpipe()
    },
  })
}
