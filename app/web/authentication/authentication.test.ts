import { sql } from 'drizzle-orm'
import { proxyHeader } from 'portico'
import { describe, expect, test } from 'vitest'
import { changePassword, NEW_PASSWORD, PASSWORD } from '../../../test/support/people.ts'
import { control, openSite, script } from '../../../test/support/sites.ts'

const identify = proxyHeader('X-Remote-User')
const portal = await openSite({
  env: { TRUSTED_PROXIES: '10.0.0.1' },
  config: {
    identify,
    logon: {
      fields: { desk: { label: 'Desk', type: 'select', options: ['north', 'south'] } },
      keepPassword: true,
    },
  },
  files: {
    'actions/who.ts': script(
      `this.json([this.user.username, this.session.get('desk'), this.session.getSealed('password')])`,
    ),
    'actions/feed.ts': script(
      `this.session.set('seen', 1); this.json(this.user.username)`,
      `static basicAuth = 'Club feed'`,
    ),
    'controls/feed.ts': control(`this.json('taken')`),
    'actions/admin/feed.ts': script(`this.json('secret')`, `static basicAuth = 'Admin'`),
  },
})
const make = async (username) =>
  (await portal.accounts.create({ username, password: PASSWORD })).user
const [ann] = [await make('ann'), await make('bo')]
await portal.accounts.suspend(await make('shut'))

describe("a proxy's header", () => {
  const ask = (client, name) =>
    client.fetch('who', { headers: name ? { 'x-remote-user': name } : {} })

  test('logs on, and the session ends when it changes or goes', async () => {
    const client = portal.client({ address: '10.0.0.1' })
    expect((await (await ask(client, 'ann')).json())[0]).toBe('ann')
    await ask(client, 'ann')
    expect(await portal.accounts.sessions.list(ann)).toHaveLength(1)
    expect((await (await ask(client, 'bo')).json())[0]).toBe('bo')
    expect(await portal.accounts.sessions.list(ann)).toEqual([])
    expect((await ask(client)).status).toBe(303)
  })

  test('counts only from the proxy, and only for an open account', async () => {
    expect((await ask(portal.client({ address: '10.0.0.2' }), 'ann')).status).toBe(303)
    await portal.accounts.create({ username: 'squatter', email: 'unconfirmed@example.org' })
    for (const name of ['shut', 'nobody', 'unconfirmed@example.org'])
      expect((await ask(portal.client({ address: '10.0.0.1' }), name)).status).toBe(403)
  })

  test('will not start without TRUSTED_PROXIES', async () => {
    await expect(openSite({ config: { identify } })).rejects.toThrow('TRUSTED_PROXIES')
  })
})

describe('HTTP Basic', () => {
  const ask = (action, name, password = PASSWORD, { headers, ...init } = {}) =>
    portal.client().fetch(action, {
      ...init,
      headers: { authorization: `Basic ${btoa(`${name}:${password}`)}`, ...headers },
    })

  test('opens the actions that opt in, and makes no session', async () => {
    const challenge = await portal.client().fetch('feed')
    expect(challenge.status).toBe(401)
    expect(challenge.headers.get('www-authenticate')).toContain('realm="Club feed"')
    const response = await ask('feed', 'ann')
    expect(await response.json()).toBe('ann')
    expect(response.headers.get('set-cookie')).toBeNull()
    expect((await ask('who', 'ann')).status).toBe(303)
  })

  test('keeps to gates, suspension, origins and throttles', async () => {
    expect((await ask('admin/feed', 'ann')).status).toBe(403)
    expect((await ask('feed', 'shut')).status).toBe(403)
    expect((await ask('feed', 'ann', PASSWORD, { method: 'POST' })).status).toBe(200)
    const foreign = { method: 'POST', headers: { origin: 'https://other.example' } }
    expect((await ask('feed', 'ann', PASSWORD, foreign)).status).toBe(403)
    for (let count = 0; count < 10; count++)
      expect((await ask('feed', 'bo', 'wrong')).status).toBe(401)
    expect((await ask('feed', 'bo')).status).toBe(429)
  })
})

test('logon fields are kept in the session, and the password only sealed', async () => {
  const client = portal.client()
  expect(
    (await client.post('logon', { username: 'ann', password: PASSWORD, desk: 'west' })).status,
  ).toBe(422)
  const form = await client.open('logon')
  await form.submit('Log on', { 'User name or email': 'ann', Password: PASSWORD, Desk: 'south' })
  expect(await (await client.fetch('who')).json()).toEqual(['ann', 'south', PASSWORD])
  const stored = JSON.stringify(await portal.db.execute(sql`select data from portico.sessions`))
  expect(stored).toContain('south')
  expect(stored).not.toContain(PASSWORD)
  await changePassword(client)
  expect((await (await client.fetch('who')).json())[2]).toBe(NEW_PASSWORD)
})
