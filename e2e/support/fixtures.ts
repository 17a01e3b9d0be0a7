import { resolve } from 'node:path'
import { serve } from '@hono/node-server'
import { test as base, expect } from '@playwright/test'
import { testPortal } from 'portico/testing'
import { freePort } from '../../test/support/ports.ts'
import { startSmtp } from '../../test/support/smtp.ts'
import { launchOptions } from './browsing.ts'

export { NEW_PASSWORD, PASSWORD } from '../../test/support/passwords.ts'
export * from './browsing.ts'
export { expect }

/** Serves a site of this repository on a port, with its mail going through a real SMTP server. */
export async function serveSite(folder, { config, host = 'localhost', path, env, port } = {}) {
  const isReadable = base.info().project.name === 'readable'
  path ??= isReadable ? '/portal' : ''
  port ??= await freePort()
  const smtp = await startSmtp()
  const url = `http://${host}:${port}${path}/`
  const root = resolve(import.meta.dirname, '../..', folder)
  const portal = await testPortal({
    root,
    config: isReadable ? { ...config, readableUrls: true } : config,
    env: { SITE_URL: url, SMTP_URL: smtp.url, ...env },
  })
  const server = serve({ fetch: portal.fetch, port, hostname: '127.0.0.1' })
  return {
    url,
    portal,
    lastMail: (address) => portal.mail().then(() => smtp.to(address).at(-1)),
    async close() {
      server.close()
      server.closeAllConnections()
      await Promise.all([portal.close(), smtp.close()])
    },
  }
}

export const test = base.extend({
  launchOptions: [({ browserName: _ }, use) => use(launchOptions()), { scope: 'worker' }],
  site: [
    async ({ browserName: _ }, use) => {
      const site = await serveSite('starter')
      await use(site)
      await site.close()
    },
    { scope: 'worker' },
  ],
  baseURL: ({ site }, use) => use(site.url),
  page: async ({ page }, use) => {
    const violations = []
    page.on(
      'console',
      (message) =>
        /Content.Security.Policy/i.test(message.text()) && violations.push(message.text()),
    )
    await use(page)
    expect(violations).toEqual([])
  },
})
