import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { openSite as openForScript } from 'portico'
import { expect, test } from 'vitest'
import { askServer, command, emptyDatabase, serve } from '../support/processes.ts'
import { openSite, writeSite } from '../support/sites.ts'

const [SECRET, OTHER] = ['s', 'o'].map((letter) => letter.repeat(32))
const cwd = writeSite({
  'tom.csv': 'username,email\ntom,tom@example.org',
  'ann.csv': 'username,email\nann,ann@example.org',
  'templates/mail/hello.txt': `<% subject('Hello') %>Hello`,
})
const run = (line, env) => command(line.split(' '), { cwd, env })
const invite = (name, env) => run(`user import ${name}.csv --invite`, env)

test.each(['embedded', 'server'])(
  "on the %s engine, only the site's own secret queues mail",
  async (engine) => {
    const { SITE_SECRET: _, ...place } = await emptyDatabase(engine)
    const env = { ...place, SITE_SECRET: SECRET }
    const site = await serve(['start'], { cwd, env })
    await run('user add mara --email mara@example.org', env)

    for (const wrong of [place, { ...place, SITE_SECRET: OTHER }]) {
      expect(await invite('tom', wrong)).toMatchObject({
        code: 1,
        stderr: expect.stringMatching(/^error: .*SITE_SECRET.*\n$/),
      })
    }
    expect(existsSync(join(place.DATA_DIR, 'secret'))).toBe(false)
    const other = { ...place, SITE_SECRET: OTHER }
    expect((await run('doctor', other)).stdout).toContain('started with another secret')
    const script = await openForScript({}, { root: cwd, env: other })
    await expect(script.mail.send('hello', 'mara@example.org')).rejects.toThrow('SITE_SECRET')
    expect([await script.mail.count(), (await script.accounts.list()).length]).toEqual([0, 1])
    await script.close()

    expect((await invite('tom', env)).stderr).toMatch(/SITE_URL is not set.*http:\/\/localhost/)
    expect(await invite('ann', { ...env, SITE_URL: site.url })).toMatchObject({
      code: 0,
      stderr: expect.not.stringContaining('SITE_URL'),
    })
    await expect.poll(() => site.output).toContain('a mail was written to a file')
    expect(site.output).not.toContain('another SITE_SECRET')
    await site.stop()
  },
)

test('a bounced mail does not hold up a change of secret, and can be retried after it', async () => {
  const old = await emptyDatabase('server')
  const script = await openForScript({}, { root: cwd, env: { ...old, LOG_LEVEL: 'silent' } })
  const id = await script.mail.send('hello', 'mara@example.org').finally(script.close)
  await askServer(old, `update portico.outbox set status = 'failed', last_error = '550'`)

  const env = { ...old, SITE_SECRET: SECRET }
  expect((await run('doctor', env)).code).toBe(0)
  await (await serve(['start'], { cwd, env: { ...env, OLD_SITE_SECRETS: old.SITE_SECRET } })).stop()
  const portal = await openSite({ root: cwd, env })
  await portal.mail.retry(id)
  expect(await portal.mail()).toMatchObject([{ subject: 'Hello' }])
})
