import { Hono } from 'hono'
import { mount } from 'hono/mount'
import { expect, test } from 'vitest'
import { isLoggedOn, PASSWORD, register, resetLink } from '../../test/support/people.ts'
import { openSite } from '../../test/support/sites.ts'

const portal = await openSite({ env: { SITE_URL: 'https://example.org/portal/' } })

test('under a prefix, every link, redirect, asset, cookie and mail keeps scheme and prefix', async () => {
  const person = await register(portal)
  const pages = [
    person.page,
    await person.client.open('profile'),
    await portal.client().open('profile'),
    await portal.client().open('nope'),
  ]
  for (const page of pages) {
    const addresses = [...page.body.matchAll(/(?:href|src|action)="([^"#]+)"/g)].map(
      ([, address]) => address,
    )
    expect(addresses.length).toBeGreaterThan(4)
    for (const address of [...addresses, ...page.redirects]) expect(address).toMatch(/^\/portal\//)
  }
  const [cookie] = (await portal.client().fetch('logon')).headers.getSetCookie()
  expect(cookie).toMatch(/^__Secure-.*; Path=\/portal; HttpOnly; Secure/)
  expect(await resetLink(portal, person)).toMatch(
    /^https:\/\/example\.org\/portal\/\?action=resetpw/,
  )
})

test('a proxy may strip the prefix or pass it on', async () => {
  for (const path of [
    '/portal/portico.css',
    '/portico.css',
    '/portal?action=logon',
    '/?action=logon',
    '/portal/healthz',
  ]) {
    expect((await portal.fetch(new Request(`http://127.0.0.1:3000${path}`))).status).toBe(200)
  }
})

test('a portal mounts in another Hono app', async () => {
  const app = new Hono()
    .get('/', (hono) => hono.text('outer'))
    .all('/portal/*', mount(portal.fetch))
  expect(await (await app.request('/')).text()).toBe('outer')
  expect((await app.request('/portal/?action=profile')).headers.get('location')).toBe(
    '/portal/?action=logon&next=%2Fportal%2F%3Faction%3Dprofile',
  )
})

test('two portals on one intranet host, over plain http, do not log each other out', async () => {
  const [one, two] = [
    await openSite({ env: { SITE_URL: 'http://intranet:8001' } }),
    await openSite({ env: { SITE_URL: 'http://intranet:8002' } }),
  ]
  expect((await one.client().fetch('logon')).headers.get('set-cookie')).not.toMatch(/Secure|__Host/)
  const first = await register(one, { username: 'mara' })
  // Browsers share cookies between the ports of a host.
  const second = Object.assign(two.client(), { cookies: first.client.cookies })
  await register(two, { username: 'mara', password: PASSWORD }, second)
  await second.post('logoff')
  expect([await isLoggedOn(first.client), await isLoggedOn(second)]).toEqual([true, false])
})
