import { expect, test } from 'vitest'
import { httpBrowser } from '../support/http-browser.ts'
import { startPostgres } from '../support/postgres.ts'
import { emptyDatabase, serve } from '../support/processes.ts'
import { atEnd, writeSite } from '../support/sites.ts'

test('on the packaged PostgreSQL, a site answers 503 while it is stopped and then recovers', async () => {
  const server = await startPostgres({ packaged: true })
  atEnd(server.remove)
  const site = await serve(['start'], {
    cwd: writeSite(),
    env: await emptyDatabase('server', server.url),
  })
  const browser = httpBrowser(site.url)
  await browser.register('mara')
  await server.stop()
  for (const target of ['healthz', '?action=profile']) {
    const { status, headers } = await browser.request(target)
    expect([status, headers.get('retry-after')]).toEqual([503, '5'])
  }
  await server.start()
  await expect.poll(browser.isLoggedOn, { timeout: 30_000 }).toBe(true)
})
