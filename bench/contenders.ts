import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { openSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { httpBrowser } from '../test/support/http-browser.ts'
import { PASSWORD } from '../test/support/passwords.ts'
import { freePort } from '../test/support/ports.ts'
import { nameOf, tokenOf } from './seed.ts'

export const PORTICO = [join(import.meta.dirname, '../bin/portico.js')]
export const SITE = ['--root', join(import.meta.dirname, '../starter')]
const CONNECTIONS = 64
const running = new Set()

export const residentMb = (pid) =>
  Number(/VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024

export function stopAll() {
  return Promise.all([...running].map((server) => server.stop()))
}

/** Starts a server, with its output going to a file as it would to a journal. */
export async function startServer(args, env, logFolder = env.DATA_DIR) {
  const port = await freePort()
  const url = `http://127.0.0.1:${port}/`
  const log = openSync(join(logFolder, `${port}.log`), 'w')
  const startedAt = performance.now()
  const child = spawn(process.execPath, args, {
    env: { ...env, PASSWORD, PORT: port },
    stdio: ['ignore', log, 'inherit'],
  })
  const exited = once(child, 'exit')
  while (!(await fetch(`${url}healthz`).catch(() => false))) {
    if (child.exitCode !== null || performance.now() - startedAt > 60_000)
      throw new Error(`${args} did not start.`)
    await sleep(10)
  }
  const stop = () => running.delete(server) && child.kill() && exited
  const server = { port, url, pid: child.pid, startMs: performance.now() - startedAt, stop }
  running.add(server)
  return server
}

/** 64 accounts, spread over the table. */
async function visitorsOf(accounts, cookieOf) {
  const visitors = []
  for (let index = 1; index <= CONNECTIONS; index++) {
    const id = Math.floor((accounts * index) / CONNECTIONS)
    visitors.push({ id, marker: `${nameOf(id)}@`, cookie: await cookieOf(id) })
  }
  return visitors
}

export async function startPortico(env, accounts, site = SITE) {
  const server = await startServer([...PORTICO, 'start', ...site], env)
  const first = httpBrowser(server.url)
  const token = await first.token()
  const [[csrfName, csrf]] = first.cookies
  const cookieOf = (id) =>
    `${csrfName}=${csrf}; ${csrfName.replace(/csrf.*/, 'session')}=${tokenOf(id)}`
  return {
    ...server,
    path: '/?action=profile',
    visitors: await visitorsOf(accounts, cookieOf),
    cookieOf,
    token,
    async logon(id) {
      const { status } = await httpBrowser(server.url).logon(nameOf(id))
      if (status !== 303) throw new Error(`A logon answered ${status}.`)
    },
  }
}

/** Turns a page that Portico served into the peers' template, whole or cut to `bytes`. */
export async function writeTemplate(portico, path, bytes) {
  const { cookie, marker } = portico.visitors[0]
  const page = (await httpBrowser(portico.url, { headers: { cookie } }).request(portico.path)).body
  const start = page.indexOf(marker)
  const kept = bytes ? page.slice(start - bytes + 100, start + 100) : page
  const template = kept
    .replaceAll(`${marker}example.org`, '<%= it.email %>')
    .replaceAll(marker.slice(0, -1), '<%= it.username %>')
    .replace(/(name="(\w+)"[^>]* value=")Some \w+/g, '$1<%= it.fields.$2 %>')
  writeFileSync(path, template)
  return Buffer.byteLength(kept)
}

export async function startPeer(name, env, accounts) {
  const server = await startServer([join(import.meta.dirname, `servers/${name}.js`)], env)
  const logon = async (id) => {
    const [path, type, body] =
      name === 'better-auth'
        ? [
            'api/auth/sign-in/email',
            'application/json',
            JSON.stringify({ email: `${nameOf(id)}@example.org`, password: PASSWORD }),
          ]
        : [
            'logon',
            'application/x-www-form-urlencoded',
            new URLSearchParams({ username: nameOf(id), password: PASSWORD }),
          ]
    const headers = { 'content-type': type, origin: new URL(server.url).origin }
    const response = await fetch(server.url + path, {
      method: 'POST',
      body,
      headers,
      redirect: 'manual',
    })
    if (response.status >= 400) throw new Error(`A logon to ${name} answered ${response.status}.`)
    await response.text()
    return response.headers
      .getSetCookie()
      .map((cookie) => cookie.split(';')[0])
      .join('; ')
  }
  const visitors = await visitorsOf(
    accounts,
    name.startsWith('hono') ? (id) => `session=${tokenOf(id)}` : logon,
  )
  return { ...server, path: '/', visitors, logon }
}
