import { readdirSync, readFileSync, statSync } from 'node:fs'
import { request } from 'node:http'
import { connect } from 'node:net'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { activate } from 'portico'
import { expect, test, vi } from 'vitest'
import { httpBrowser } from '../support/http-browser.ts'
import { askServer, command, emptyDatabase, portico, serve } from '../support/processes.ts'
import { writeSite } from '../support/sites.ts'

const statusOf = (url, headers) =>
  new Promise((resolve) =>
    request(url, { headers }, (response) => resolve(response.resume().statusCode)).end(),
  )

test('start makes its own database and secret, keeps them, and writes mail to files', async () => {
  const cwd = writeSite({ '.env': 'LOG_LEVEL=silent\nDATA_DIR=kept data\n' })
  const env = { LOG_LEVEL: 'info', NODE_ENV: 'development' }
  const first = await serve(['start'], { cwd, env })
  const browser = httpBrowser(first.url)
  expect((await browser.register('mara')).status).toBe(303)
  expect((await browser.request('?action=portico/mailbox')).status).toBe(404)
  const mailFolder = join(cwd, 'kept data/mail')
  const [file] = await vi.waitUntil(
    () => first.output.includes('written to a file') && readdirSync(mailFolder),
    10_000,
  )
  expect(readFileSync(join(mailFolder, file), 'utf8')).toContain('To: mara@example.org')
  expect(statSync(join(cwd, 'kept data/secret')).mode & 0o077).toBe(0)

  const { code, output } = await first.stop()
  expect(code).toBe(0)
  expect(output).not.toContain('token=')
  for (const line of output.trim().split('\n')) JSON.parse(line)
  await serve(['start'], { cwd, env: { ...env, PORT: new URL(first.url).port } })
  expect(await browser.isLoggedOn()).toBe(true)
})

test('a second process never opens the data folder, and a killed one leaves no lock', async () => {
  const options = { cwd: writeSite(), env: await emptyDatabase('embedded') }
  const rivals = [1, 2, 3].map(() => portico(['start'], options))
  const isReady = ({ output }) => output.includes('Ready at')
  await vi.waitUntil(
    () => rivals.every((rival) => isReady(rival) || rival.child.exitCode !== null),
    40_000,
  )
  const [winner, ...others] = rivals.filter(isReady)
  expect(others).toEqual([])
  await httpBrowser(/Ready at ([^"]+)/.exec(winner.output)[1]).register('mara')

  winner.child.kill('SIGSTOP')
  const refused = await command(['start'], options)
  expect(refused.code).toBe(1)
  expect(refused.stderr).toMatch(
    /^error: The data folder .* is in use by another Portico process.*\n$/,
  )
  await winner.stop('SIGKILL')
  const next = await serve(['start'], options)
  expect((await httpBrowser(next.url).logon('mara')).status).toBe(303)
})

test('simultaneous first starts on one server migrate once', async () => {
  const cwd = writeSite({
    'db/migrations/1.sql': 'select pg_sleep(1); create table once as select 1 as n',
  })
  const env = await emptyDatabase('server')
  await Promise.all([1, 2, 3].map(() => serve(['start'], { cwd, env })))
  expect(await askServer(env, 'select n from once')).toEqual([{ n: 1 }])
})

test('dev prints links and shows its mailbox, to this machine only', async () => {
  const site = await serve(['dev'], { cwd: writeSite(), env: await emptyDatabase('embedded') })
  const browser = httpBrowser(site.url)
  await browser.register('mara')
  const [link] = await vi.waitUntil(() => /http\S+verify&token=\S+/.exec(site.output), 10_000)
  const mailbox = `${site.url}?action=portico/mailbox`
  expect((await browser.request(mailbox)).body).toContain(`href="${link.replace('&', '&amp;')}"`)
  for (const headers of [
    { host: 'rebound.example' },
    { 'x-forwarded-for': '127.0.0.1' },
    { forwarded: 'for=127.0.0.1' },
  ]) {
    expect(await statusOf(mailbox, headers)).toBe(404)
  }
})

test('activate serves a site from a script, and odd requests get no 500', async () => {
  const portal = await activate(
    {},
    {
      root: writeSite(),
      env: { ...(await emptyDatabase('embedded')), PORT: '0', LOG_LEVEL: 'silent' },
    },
  )
  const send = async (head, body = '') => {
    const socket = connect(new URL(portal.url).port, '127.0.0.1')
    socket.write(`${head}\r\nConnection: close\r\n\r\n${body}`, 'latin1')
    return Number(/^HTTP\/1\.1 (\d+)/.exec(await text(socket))?.[1])
  }
  const browser = httpBrowser(portal.url)
  await browser.token()
  const prefix = [...browser.cookies.keys()][0].replace(/csrf.*/, '')
  const junk = ['session', 'csrf', 'flash', 'browser']
    .map((name) => `${prefix}${name}=%E0%A4%A.\xff"`)
    .join('; ')
  const post = (type, length) =>
    `POST /?action=logon HTTP/1.1\r\nHost: localhost\r\nContent-Type: ${type}\r\n${length}`
  try {
    expect(
      await send(
        `GET /?action=logon HTTP/1.1\r\nHost: localhost\r\nCookie: =; a; {"b":1}=2; ${junk}`,
      ),
    ).toBe(200)
    expect(await send('GET /?action=logon&next=%E0%A4%A&%=% HTTP/1.0')).toBe(200)
    expect(await send('GET /%E0%A4%A HTTP/1.1\r\nHost: localhost')).toBe(400)
    expect(await send('GET // HTTP/1.1\r\nHost: localhost')).toBe(404)
    expect(await send('TRACE / HTTP/1.1\r\nHost: localhost')).toBe(405)
    expect(
      await send('GET /portico.css HTTP/1.1\r\nHost: localhost\r\nIf-Modified-Since: soon'),
    ).toBe(200)
    expect(await send(post('multipart/form-data', 'Content-Length: 3'), 'abc')).toBe(400)
    expect(await send(post('text/plain', 'Content-Length: 3'), 'abc')).toBe(403)
    expect(
      await send(
        post('text/plain', 'Transfer-Encoding: chunked'),
        `110000\r\n${'x'.repeat(0x110000)}\r\n0\r\n\r\n`,
      ),
    ).toBe(413)
  } finally {
    await portal.close()
  }
  await expect(fetch(portal.url)).rejects.toThrow()
})

test('a taken port, or a folder that is no site, gets one clear line', async () => {
  const cwd = writeSite()
  const site = await serve(['start'], { cwd, env: await emptyDatabase('server') })
  const { port } = new URL(site.url)
  for (const name of ['start', 'dev']) {
    expect(await command([name], { cwd, env: { PORT: port } })).toMatchObject({
      code: 1,
      stderr: `error: Port ${port} is already in use. Stop the program that has it, or set PORT to another.\n`,
    })
    expect((await command([name, '--root', 'app'], { cwd })).stderr).toMatch(
      /^error: .* is not a Portico site.*\n$/,
    )
  }
})
