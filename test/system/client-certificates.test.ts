import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { createServer } from 'node:https'
import { join } from 'node:path'
import { serve } from '@hono/node-server'
import { expect, test } from 'vitest'
import { shell } from '../support/shell.ts'
import { atEnd, openSite, repository, script } from '../support/sites.ts'

const docs = readFileSync(join(repository, 'docs/logon.md'), 'utf8')

test("the docs' hook logs on the holder of a certificate that the server trusts", async () => {
  const portal = await openSite({
    files: {
      'app/certificate.ts': /\/\/ app\/certificate\.ts\n(.*?)```/s.exec(docs)[1],
      'app/config.ts': `import { byCertificate } from './certificate.ts'\nexport default { identify: byCertificate }`,
      'actions/who.ts': script('this.json(this.user.username)'),
    },
  })
  await portal.accounts.create({ username: 'mara' })
  const run = (line) => shell(portal.root, line)
  const read = (name) => readFileSync(join(portal.root, name))
  for (const [file, name] of [
    ['server', 'localhost'],
    ['trusted', 'mara'],
    ['other', 'mara'],
  ]) {
    await run(
      `openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=${name} -keyout ${file}.key -out ${file}.pem`,
    )
  }
  const serverOptions = {
    key: read('server.key'),
    cert: read('server.pem'),
    ca: read('trusted.pem'),
    requestCert: true,
    rejectUnauthorized: false,
  }
  const server = serve({
    fetch: portal.fetch,
    createServer,
    serverOptions,
    hostname: '127.0.0.1',
    port: 0,
  })
  atEnd(() => server.close())
  await once(server, 'listening')

  const ask = (file) =>
    run(
      `curl -s --noproxy '*' --cacert server.pem --cert ${file}.pem --key ${file}.key -w ' %{http_code}' 'https://localhost:${server.address().port}/?action=who'`,
    )
  expect(await ask('trusted')).toBe('"mara" 200')
  expect(await ask('other')).toContain('303')
})
