import { sql } from 'drizzle-orm'
import { describe, expect, test } from 'vitest'
import {
  isLoggedOn,
  PASSWORD,
  register,
  sessionCookie,
  tryToLogOn,
} from '../../../test/support/people.ts'
import { queriesDuring } from '../../../test/support/queries.ts'
import { control, openSite, PUBLIC, script } from '../../../test/support/sites.ts'

let meanwhile = async () => {}
const files = {
  'actions/values.ts': script(
    `this.json({ a: this.session.get('a'), b: this.session.get('b') })`,
    PUBLIC,
  ),
  'controls/values.ts': control(`
    if (this.input.get('slow')) await this.config.site.meanwhile()
    if (this.input.get('renew')) await this.session.renew()
    this.session.set(this.input.get('key'), this.input.get('value') || undefined)`),
}
const portal = await openSite({ files, config: { site: { meanwhile: () => meanwhile() } } })
const valuesOf = async (client) => JSON.parse((await client.open('values')).body)
const HOUR = 3600

async function logOnRaw(site, values = {}) {
  const { username } = await register(site)
  const client = site.client()
  const _csrf = (await client.open('logon')).value('_csrf')
  const body = new URLSearchParams({ _csrf, username, password: PASSWORD, ...values })
  const response = await client.fetch('logon', { method: 'POST', body })
  expect(response.status).toBe(303)
  return { client, response, cookie: response.headers.getSetCookie()[0] }
}

test('the cookie is HttpOnly and Lax, ends with the browser, and only its digest is stored', async () => {
  const { cookie, client } = await logOnRaw(portal)
  expect(cookie).toMatch(/^portico_\w+_session=[\w-]{43}; Path=\/; HttpOnly; SameSite=Lax$/)
  const stored = JSON.stringify(await portal.db.execute(sql`select * from portico.sessions`))
  expect(stored).not.toContain(sessionCookie(client)[1])
})

test("a member's page costs one query and no write, and a visitor's costs none", async () => {
  const [member, visitor] = [await portal.logon('counted'), portal.client()]
  expect(await queriesDuring(() => member.open('profile'))).toEqual([
    expect.stringMatching(/^select/),
  ])
  expect(
    await queriesDuring(() => visitor.open('logon').then(() => visitor.open('register'))),
  ).toEqual([])
  expect(await queriesDuring(() => member.open('/portico.css'))).toEqual([])
})

describe('limits', () => {
  test('the idle limit slides, and the absolute limit does not', async () => {
    const [busy, idle] = [await portal.logon('busy'), await portal.logon('idle')]
    portal.advance(2 * HOUR - 10)
    expect(await isLoggedOn(busy)).toBe(true)
    portal.advance(20)
    expect(await isLoggedOn(idle)).toBe(false)
    for (let hours = 2; hours < 24; hours++) {
      expect(await isLoggedOn(busy)).toBe(true)
      portal.advance(HOUR)
    }
    expect(await isLoggedOn(busy)).toBe(false)
  })

  test('remember me lasts 30 days, used or not', async () => {
    const { client, cookie } = await logOnRaw(portal, { remember: 'on' })
    expect(cookie).toContain('Max-Age=2592000')
    portal.advance(29 * 24 * HOUR)
    expect(await isLoggedOn(client)).toBe(true)
    portal.advance(24 * HOUR + 1)
    expect(await isLoggedOn(client)).toBe(false)
  })

  test('a form sent after the session ran out leads to logon and back, and says nothing was saved', async () => {
    const { client, username } = await register(portal)
    const form = await client.open('profile', { tab: 2 })
    portal.advance(3 * HOUR)
    const logon = await form.submit('Save profile')
    expect(logon.messages).toEqual([
      'You were not logged on, so nothing was saved. Log on and try again.',
    ])
    const back = await logon.submit('Log on', { username, password: PASSWORD })
    expect(back.url.search).toBe('?action=profile&tab=2')
  })
})

describe('values', () => {
  test("a visitor's carry over logon under a new token, and end at logoff", async () => {
    const { username } = await register(portal)
    const client = portal.client()
    await client.post('values', { key: 'a', value: 'basket' })
    const planted = portal.client()
    planted.cookies.set(...sessionCookie(client))
    expect((await client.user()).isAnonymous).toBe(true)

    await tryToLogOn(portal, username, PASSWORD, client)
    expect(await valuesOf(client)).toEqual({ a: 'basket' })
    expect([await valuesOf(planted), await isLoggedOn(planted)]).toEqual([{}, false])
    await client.post('logoff')
    expect(await valuesOf(client)).toEqual({})
  })

  test("requests side by side keep each other's values, and one can be deleted", async () => {
    const client = await portal.logon('sides')
    meanwhile = () => client.post('values', { key: 'b', value: 'quick' })
    await client.post('values', { key: 'a', value: 'slow', slow: true })
    expect(await valuesOf(client)).toEqual({ a: 'slow', b: 'quick' })
    await client.post('values', { key: 'a' })
    expect(await valuesOf(client)).toEqual({ b: 'quick' })
  })

  test('a slow request that ends after logoff does not revive the session', async () => {
    const client = await portal.logon('slow')
    const copy = portal.client()
    copy.cookies.set(...sessionCookie(client))
    meanwhile = () => client.post('logoff')
    await client.post('values', { key: 'a', value: 'late', slow: true, renew: true })
    expect([await isLoggedOn(client), await isLoggedOn(copy)]).toEqual([false, false])
  })
})

describe('settings', () => {
  test('a named cookie, one session per user, no sliding, no remembering, other destinations', async () => {
    const site = await openSite({
      config: {
        sessions: { cookie: 'club', onePerUser: true, sliding: false, rememberSeconds: false },
        destinations: {
          afterLogon: 'profile',
          afterLogoff: 'https://example.org/bye',
          refused: 'register',
        },
      },
    })
    const { client, cookie, response } = await logOnRaw(site, { remember: 'on' })
    expect(cookie).toMatch(/^club=[\w-]+; Path/)
    expect(response.headers.get('location')).toBe('/?action=profile')
    expect(response.headers.get('content-security-policy')).toContain(
      "form-action 'self' https://example.org;",
    )
    expect((await site.client().open('logon')).text).not.toContain('Remember me')
    expect((await site.client().open('profile')).action).toBe('register')

    const second = (await tryToLogOn(site, (await client.user()).username)).client
    expect(await isLoggedOn(client)).toBe(false)
    site.advance(HOUR)
    expect(await isLoggedOn(second)).toBe(true)
    site.advance(HOUR + 1)
    expect(await isLoggedOn(second)).toBe(false)
    expect((await second.post('logoff')).headers.get('location')).toBe('https://example.org/bye')
  })

  test('under https the cookies are Secure and prefixed, and the idle limit can be off', async () => {
    const site = await openSite({
      env: { SITE_URL: 'https://example.org' },
      config: { sessions: { idleSeconds: false } },
    })
    const { client, response } = await logOnRaw(site)
    for (const cookie of response.headers.getSetCookie())
      expect(cookie).toMatch(/^__Host-.*; Secure/)
    expect(response.headers.get('strict-transport-security')).toBe('max-age=31536000')
    site.advance(23 * HOUR)
    expect(await isLoggedOn(client)).toBe(true)
    await client.post('logoff')
    expect(sessionCookie(client)).toEqual([])
  })
})

test('look-ups that arrive together share one query, and each gets its own session', async () => {
  const names = ['one', 'two', 'three']
  const clients = await Promise.all(names.map((name) => portal.logon(name)))
  let pages = []
  const queries = await queriesDuring(async () => {
    pages = await Promise.all(clients.map((client) => client.open('profile')))
  })
  expect(queries).toHaveLength(1)
  expect(pages.map((page) => page.value('Email'))).toEqual(
    names.map((name) => `${name}@example.org`),
  )
})
