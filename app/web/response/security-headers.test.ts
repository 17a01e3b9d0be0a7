import { expect, test } from 'vitest'
import { openSite, PUBLIC, script } from '../../../test/support/sites.ts'

const portal = await openSite({
  config: { hstsSubdomains: true },
  env: { SITE_URL: 'https://example.org' },
  files: { 'actions/data.ts': script('this.json(1)', PUBLIC) },
})

test.each(['logon', 'home', 'data', 'nope', '/portico.css', '/healthz'])(
  'every response has the protective headers, and no CORS: %s',
  async (target) => {
    const { headers } = await portal
      .client()
      .fetch(target, { headers: { origin: 'https://elsewhere.example' } })
    expect(Object.fromEntries(headers)).toMatchObject({
      'strict-transport-security': 'max-age=31536000; includeSubDomains',
      'x-content-type-options': 'nosniff',
      'referrer-policy': 'same-origin',
    })
    for (const directive of ['object-src', 'base-uri', 'frame-ancestors'])
      expect(headers.get('content-security-policy')).toContain(`${directive} 'none'`)
    expect(headers.has('access-control-allow-origin')).toBe(false)
  },
)

test("each of Portico's cookies is HttpOnly, Secure, Lax and __Host-, and its value is in no page", async () => {
  const client = portal.client()
  await portal.accounts.create({ username: 'ann', password: 'a long way from home' })
  const form = await client.open('logon')
  const body = new URLSearchParams({
    _csrf: form.value('_csrf'),
    username: 'ann',
    password: 'a long way from home',
  })
  const logon = await client.fetch('logon', { method: 'POST', body })
  const cookies = [form.headers, logon.headers].flatMap((headers) => headers.getSetCookie())
  expect(cookies).toHaveLength(3)
  const page = await client.open('profile')
  for (const cookie of cookies) {
    expect(cookie).toMatch(/^__Host-.*; HttpOnly; Secure; SameSite=Lax$/)
    expect(page.body).not.toContain(/=([^;]+)/.exec(cookie)[1])
  }
})
