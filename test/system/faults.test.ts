import { once } from 'node:events'
import { createServer } from 'node:net'
import { openSite } from 'portico'
import { describe, expect, test } from 'vitest'
import { httpBrowser } from '../support/http-browser.ts'
import { freePort } from '../support/ports.ts'
import { startPostgres } from '../support/postgres.ts'
import { askServer, command, emptyDatabase, serve } from '../support/processes.ts'
import { startRelay } from '../support/proxies.ts'
import { atEnd, temporaryFolder, writeFiles } from '../support/sites.ts'
import { CHEAP, slowSite } from '../support/slow-site.ts'
import { startSmtp } from '../support/smtp.ts'

describe.each(['embedded', 'server'])('on the %s engine', (engine) => {
  test('kill -9 amid registrations loses no acknowledged account, and leaves none half made', async () => {
    const options = { cwd: slowSite(), env: await emptyDatabase(engine) }
    const acknowledged = []
    for (const round of [1, 2, 3]) {
      const site = await serve(['start'], options)
      const goal = acknowledged.length + 15
      const register = async (lane) => {
        for (let count = 0; count < 50; count++) {
          const name = `r${round}-${lane}-${count}`
          if ((await httpBrowser(site.url).register(name)).status === 303) acknowledged.push(name)
          if (acknowledged.length >= goal) site.child.kill('SIGKILL')
        }
      }
      await Promise.allSettled([1, 2, 3, 4].map(register))
      await site.exited
    }
    const { db, close } = await openSite({}, { root: options.cwd, env: options.env })
    const rows = await db
      .execute(`select username,
      exists (select from portico.passwords where user_id = u.id)
        and exists (select from portico.links join portico.outbox o on o.id = mail_id where user_id = u.id)
        and exists (select from portico.audit where subject_id = u.id) as whole
      from portico.users u`)
      .finally(close)
    expect(acknowledged.length).toBeGreaterThanOrEqual(45)
    expect(rows.map(({ username }) => username)).toEqual(expect.arrayContaining(acknowledged))
    expect(rows.filter(({ whole }) => !whole)).toEqual([])
  })

  test('an action that never returns is timed out, and its transaction rolled back', async () => {
    const options = {
      cwd: slowSite('limits: { actionSeconds: 2 }'),
      env: await emptyDatabase(engine),
    }
    const site = await serve(['start'], options)
    const { status, headers, body } = await httpBrowser(site.url).request('?action=stuck')
    expect([status, headers.has('retry-after')]).toEqual([503, true])
    await expect
      .poll(() => site.output)
      .toMatch(new RegExp(`${/Reference: ([\w-]+)/.exec(body)[1]}.*took over 2 seconds`))
    expect(site.output).toContain('aborted')
    expect((await command(['group', 'add', 'stuck'], options)).code).toBe(0)
  })
})

test('while PostgreSQL is stopped under load the site answers 503, and then recovers by itself', async () => {
  const server = await startPostgres()
  atEnd(server.remove)
  // An action's deadline would also give 503, so it is set out of reach.
  const cwd = slowSite(`${CHEAP}, limits: { actionSeconds: 3600 }`)
  const site = await serve(['start'], { cwd, env: await emptyDatabase('server', server.url) })
  const browser = httpBrowser(site.url)
  await browser.register('mara')

  const body = new URLSearchParams({ _csrf: await browser.token() })
  const statuses = []
  let isOver = false
  const visit = async (request) => {
    for (let count = 0; count < 20_000 && !isOver; count++) statuses.push((await request()).status)
  }
  const requests = [
    () => browser.request('?action=profile'),
    () => browser.request('healthz'),
    () => browser.request('?action=profile', { method: 'POST', body }),
  ]
  const visits = Promise.all([...requests, ...requests].map(visit))
  for (const mode of ['fast', 'immediate']) {
    await server.stop(mode)
    const from = statuses.length
    await expect
      .poll(() => statuses.slice(from).filter((status) => status === 503).length)
      .toBeGreaterThan(20)
    expect((await browser.request('healthz')).headers.get('retry-after')).toBe('5')
    await server.start()
    await expect.poll(browser.isLoggedOn).toBe(true)
  }
  isOver = true
  await visits
  expect([...new Set(statuses)].sort()).toEqual([200, 303, 503])
})

test('a mail server that hangs, is down or refuses holds up no page, and loses no mail', async () => {
  const port = await freePort()
  const sockets = []
  const hanging = createServer((socket) => sockets.push(socket.on('error', () => {}))).listen(
    port,
    '127.0.0.1',
  )
  await once(hanging, 'listening')
  const env = { ...(await emptyDatabase('server')), SMTP_URL: `smtp://127.0.0.1:${port}` }
  const site = await serve(['start'], { cwd: slowSite(), env })
  await httpBrowser(site.url).register('first')
  await expect.poll(() => sockets.length).toBe(1)
  expect((await httpBrowser(site.url).register('second')).status).toBe(303)
  await expect.poll(() => site.output).toContain('Greeting never received')

  hanging.close()
  for (const socket of sockets) socket.destroy()
  await expect.poll(() => site.output).toContain('ECONNREFUSED')
  const smtp = await startSmtp(port)
  atEnd(smtp.close)
  await expect.poll(() => smtp.mails.length, { timeout: 60_000 }).toBe(2)
  smtp.refusal = 550
  await httpBrowser(site.url).register('third')
  await expect
    .poll(() => askServer(env, `select recipient from portico.outbox where status = 'failed'`))
    .toEqual([{ recipient: 'third@example.org' }])
})

test('a hashing thread that dies costs one request a 503, and is replaced', async () => {
  const preload = temporaryFolder()
  writeFiles(preload, {
    'fatal.cjs': `const { parentPort } = require('node:worker_threads')
      const normalize = String.prototype.normalize
      if (parentPort) String.prototype.normalize = function (form) { return this == 'fatal' ? process.exit(1) : normalize.call(this, form) }`,
  })
  const env = {
    ...(await emptyDatabase('server')),
    NODE_OPTIONS: `--require "${preload}/fatal.cjs"`,
  }
  const site = await serve(['start'], { cwd: slowSite(), env })
  await httpBrowser(site.url).register('mara')
  const [fatal, other] = await Promise.all([
    httpBrowser(site.url).logon('mara', 'fatal'),
    httpBrowser(site.url).logon('mara'),
  ])
  expect([fatal.status, other.status]).toEqual([503, 303])
  expect((await httpBrowser(site.url).logon('mara')).status).toBe(303)
})

test('a client that hangs up fires the abort signal, and SIGTERM lets requests finish', async () => {
  const site = await serve(['start'], {
    cwd: slowSite('limits: { actionSeconds: 3600 }'),
    env: await emptyDatabase('server'),
  })
  const client = new AbortController()
  const abandoned = httpBrowser(site.url).request('?action=stuck', { signal: client.signal })
  await expect.poll(() => site.output).toContain('begun')
  client.abort()
  await expect(abandoned).rejects.toThrow()
  await expect.poll(() => site.output).toContain('aborted')

  const slow = httpBrowser(site.url).request('?action=slow')
  await expect.poll(() => site.output.match(/begun/g)).toHaveLength(2)
  const [{ body }, { code, output }] = await Promise.all([slow, site.stop()])
  expect([body, code]).toEqual(['"finished"', 0])
  const line = JSON.parse(output.split('\n').find((each) => each.includes('"action":"slow"')))
  expect(line).toMatchObject({
    id: expect.any(String),
    user: 0,
    status: 200,
    bytes: 10,
    ms: expect.any(Number),
  })
})

test('when its open connections go silent the site answers 503, and is back within a minute', async () => {
  const direct = await emptyDatabase('server')
  const url = new URL(direct.DATABASE_URL)
  const relay = await startRelay(url.port)
  url.port = relay.port
  const cwd = slowSite(`${CHEAP}, limits: { actionSeconds: 3600 }`)
  const site = await serve(['start'], { cwd, env: { ...direct, DATABASE_URL: url.href } })
  const statusOf = async () => (await httpBrowser(site.url).request('healthz')).status
  await Promise.all(Array.from({ length: 40 }, statusOf))
  relay.silence()
  expect(await statusOf()).toBe(503)
  await expect.poll(statusOf, { timeout: 40_000 }).toBe(200)
  expect((await httpBrowser(site.url).register('mara')).status).toBe(303)
  expect(site.output).toContain('went silent')
})
