import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { chmodSync, readFileSync } from 'node:fs'
import { connect } from 'node:net'
import { join } from 'node:path'
import { chromium } from '@playwright/test'
import { expect, inject, test } from 'vitest'
import { launchOptions, logOff, register, submit } from '../../e2e/support/browsing.ts'
import findChromium from '../../e2e/support/find-chromium.ts'
import { httpBrowser } from '../support/http-browser.ts'
import { freePort } from '../support/ports.ts'
import { askServer, command, emptyDatabase, serve } from '../support/processes.ts'
import { findOnPath, unprivileged } from '../support/programs.ts'
import { shell } from '../support/shell.ts'
import { atEnd, repository, writeFiles } from '../support/sites.ts'
import { slowSite } from '../support/slow-site.ts'
import { startSmtp } from '../support/smtp.ts'

const docs = readFileSync(join(repository, 'docs/deployment.md'), 'utf8')
const fromDocs = (language) => new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 's').exec(docs)[1]
const folder = (await shell('.', 'mktemp -d')).trim()
chmodSync(folder, 0o777)
atEnd(() => shell('.', `rm -r ${folder}`))

async function run(program, args, port) {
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
  await serve(['start'], { cwd: slowSite(), env })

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
})

test('through PgBouncer in transaction mode', async () => {
  const [port, direct] = [await freePort(), await emptyDatabase('server')]
  const database = new URL(direct.DATABASE_URL).pathname.slice(1)
  await askServer(direct, `alter role portico in database ${database} set search_path = public`)
  const settings = fromDocs('ini')
    .replace('5432', new URL(inject('postgresUrl')).port)
    .replace('6432', port)
    .replace('/etc/pgbouncer', folder)
  writeFiles(folder, {
    'pgbouncer.ini': `${settings}default_pool_size = 3\nunix_socket_dir =\n`,
    'userlist.txt': '"portico" "hush"\n',
  })
  await run('pgbouncer', [join(folder, 'pgbouncer.ini')], port)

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
