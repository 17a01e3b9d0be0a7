import { expect, test } from 'vitest'
import { httpBrowser } from '../support/http-browser.ts'
import { NEW_PASSWORD } from '../support/passwords.ts'
import { freePort } from '../support/ports.ts'
import { askServer, command, emptyDatabase, serve } from '../support/processes.ts'
import { atEnd } from '../support/sites.ts'
import { slowSite } from '../support/slow-site.ts'
import { startSmtp } from '../support/smtp.ts'

const smtp = await startSmtp()
atEnd(smtp.close)
const cwd = slowSite()
const env = {
  ...(await emptyDatabase('server')),
  SITE_URL: 'http://club.example',
  SMTP_URL: smtp.url,
}
const ports = [await freePort(), await freePort()]
await Promise.all(ports.map((PORT) => serve(['start'], { cwd, env: { ...env, PORT } })))
const onBoth = (cookies = new Map()) =>
  ports.map((port) => httpBrowser(`http://127.0.0.1:${port}/`, { cookies }))

test('a session made on one works on another, and ends on all at once', async () => {
  const [one, other] = onBoth()
  await one.register('mara')
  const copies = onBoth(new Map(one.cookies))
  expect(await other.isLoggedOn()).toBe(true)
  await other.post('?action=logoff')
  expect(await Promise.all(copies.map((copy) => copy.isLoggedOn()))).toEqual([false, false])
})

test('throttles are shared', async () => {
  const answers = await Promise.all(
    Array.from({ length: 16 }, (_, index) => onBoth()[index % 2].logon('nobody', 'a guess')),
  )
  expect(answers.filter(({ status }) => status === 422)).toHaveLength(10)
})

test('a link is spent once', async () => {
  await onBoth()[0].post('?action=emailpw', { username: 'mara' })
  await expect.poll(() => smtp.to('mara@example.org').at(-1)?.link).toContain('resetpw')
  const { search } = new URL(smtp.to('mara@example.org').at(-1).link)
  const form = { password: NEW_PASSWORD, password_confirm: NEW_PASSWORD }
  const answers = await Promise.all([0, 1, 0, 1].map((index) => onBoth()[index].post(search, form)))
  expect(answers.map(({ status }) => status).sort()).toEqual([303, 422, 422, 422])
})

test('each mail is taken by one sender', async () => {
  const names = Array.from({ length: 30 }, (_, index) => `rower${index}`)
  await Promise.all(names.map((name, index) => onBoth()[index % 2].register(name)))
  await expect
    .poll(() => askServer(env, `select id from portico.outbox where status <> 'sent'`))
    .toEqual([])
  expect(names.map((name) => smtp.to(`${name}@example.org`).length)).toEqual(names.map(() => 1))
})

test('--workers shares a port, replaces a dead worker, and stops cleanly', async () => {
  const site = await serve(['start', '--workers', '2'], { cwd, env: { ...env, SITE_URL: '' } })
  const pids = new Set()
  const look = async () => {
    const answer = await httpBrowser(site.url, { headers: { connection: 'close' } })
      .request('?action=who', { signal: AbortSignal.timeout(2000) })
      .catch(() => undefined)
    return answer ? pids.add(JSON.parse(answer.body).pid).size : 0
  }
  await expect.poll(look).toBe(2)
  process.kill([...pids][0], 'SIGKILL')
  await expect.poll(look).toBe(3)
  expect((await site.stop()).code).toBe(0)
  expect((await command(['start', '--workers', '2'], { cwd })).stderr).toContain('Set DATABASE_URL')
})
