import { join } from 'node:path'
import { chromium } from '@playwright/test'
import { expect, inject, test } from 'vitest'
import { launchOptions, logOff, register, submit } from '../../e2e/support/browsing.ts'
import findChromium from '../../e2e/support/find-chromium.ts'
import { httpBrowser } from '../support/http-browser.ts'
import { freePort } from '../support/ports.ts'
import { askServer, command, emptyDatabase, serve } from '../support/processes.ts'
import { findOnPath } from '../support/programs.ts'
import { fromDocs, openFolder, run, startPgBouncer } from '../support/proxies.ts'
import { shell } from '../support/shell.ts'
import { atEnd, PUBLIC, script, writeFiles } from '../support/sites.ts'
import { slowSite } from '../support/slow-site.ts'
import { startSmtp } from '../support/smtp.ts'

const folder = await openFolder()

test('behind nginx with TLS and a path prefix', async () => {
  const [PORT, tlsPort, smtp] = [await freePort(), await freePort(), await startSmtp()]
  atEnd(smtp.close)
  await shell(
    folder,
    'openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -keyout key.pem -out cert.pem && chmod a+r key.pem',
  )
  const block = fromDocs('nginx')
    .replace('443', `127.0.0.1:${tlsPort}`)
    .replace('3000', PORT)
    .replaceAll('/etc/ssl/club', folder)
  const scratch = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi']
    .map((name) => `${name}_temp_path ${folder}/${name};`)
    .join('')
  writeFiles(folder, {
    'nginx.conf': `daemon off; pid ${folder}/pid; events {} http { access_log off; ${scratch} ${block} }`,
  })
  await run('nginx', ['-e', 'stderr', '-c', join(folder, 'nginx.conf')], tlsPort)
  const url = `https://localhost:${tlsPort}/portal/`
  const env = {
    ...(await emptyDatabase('server')),
    PORT,
    SITE_URL: url,
    SMTP_URL: smtp.url,
    TRUSTED_PROXIES: '127.0.0.1',
  }
  const files = {
    'actions/wordy.ts': script(
      `for (const letter of 'éèê') this.flash(letter.repeat(450))
       this.redirect('logon', { q: 'é'.repeat(Number(this.input.get('count'))) })`,
      PUBLIC,
    ),
  }
  await serve(['start'], { cwd: slowSite(undefined, files), env })

  findChromium()
  const browser = await chromium.launch(launchOptions())
  atEnd(() => browser.close())
  const page = await browser.newPage({ ignoreHTTPSErrors: true })
  const failures = []
  page.on('response', (response) => response.status() >= 400 && failures.push(response.url()))
  await register(page, 'mara', url)
  await expect.poll(() => smtp.mails[0]?.link).toContain(`${url}?action=verify`)
  await page.goto(smtp.mails[0].link)
  await submit(page, 'Confirm email')
  const cookies = await page.context().cookies()
  expect(cookies.map(({ name, path, secure }) => [name.slice(0, 9), path, secure])).toEqual(
    cookies.map(() => ['__Secure-', '/portal', true]),
  )
  await logOff(page)
  await page.waitForURL(`${url}?action=logon`)
  expect(failures).toEqual([])

  const forged = `curl -sk --noproxy '*' --interface 127.0.0.9 -H 'X-Forwarded-For: 192.0.2.1' 'https://127.0.0.1:${tlsPort}/portal/?action=who'`
  expect(JSON.parse(await shell(folder, forged))).toMatchObject({
    address: '127.0.0.9',
    protocol: 'https',
  })

  const statusOf = (query, flags = '') =>
    shell(
      folder,
      `curl -sk --noproxy '*' -o answer -w '%{http_code}' ${flags} 'https://127.0.0.1:${tlsPort}/portal/?${query}'`,
    ).then(Number)
  for (const count of [400, 1300, 2600])
    expect(await statusOf(`action=profile&q=${'%C3%A9'.repeat(count)}`)).toBe(303)
  expect(await statusOf('action=wordy&count=5400')).toBe(303)
  expect(await statusOf('action=wordy&count=50000')).toBe(400)
  writeFiles(folder, { large: 'x'.repeat(9_000_000) })
  for (const _ of [1, 2, 3, 4, 5]) {
    expect(await statusOf('action=sink', '--data-binary @large')).toBe(413)
    expect(await statusOf('action=nowhere', '--data-binary @large')).toBe(404)
  }
})

test('through PgBouncer in transaction mode', async () => {
  const direct = await emptyDatabase('server')
  const database = new URL(direct.DATABASE_URL).pathname.slice(1)
  await askServer(direct, `alter role portico in database ${database} set search_path = public`)
  const port = await startPgBouncer(new URL(inject('postgresUrl')).port, 'default_pool_size = 3')

  const options = {
    cwd: slowSite(),
    env: {
      ...direct,
      DATABASE_URL: `postgres://portico:hush@127.0.0.1:${port}/${database}?prepare=false`,
    },
  }
  const sites = await Promise.all([1, 2].map(() => serve(['start'], options)))
  const visit = async (_, index) => {
    const browser = httpBrowser(sites[index % 2].url)
    await browser.register(`rower${index}`)
    return (await browser.request('?action=profile')).body.includes(`rower${index}@example.org`)
  }
  expect(await Promise.all(Array.from({ length: 80 }, visit))).not.toContain(false)
  expect((await command(['db', 'backup', 'pooled.backup'], options)).stdout).toContain('Wrote')
})

test('the systemd unit is sound, and sets no limit on restarts', async () => {
  const unit = fromDocs('systemd')
  expect(unit).toMatch(/^StartLimitIntervalSec=0$.*^\[Service\]$.*^RestartSec=5$/ms)
  if (!findOnPath('systemd-analyze')) return
  writeFiles(folder, { 'club.service': unit.replace('/usr/bin/node', process.execPath) })
  expect(await shell(folder, 'systemd-analyze verify ./club.service 2>&1')).not.toContain('club')
})
