import { setTimeout } from 'node:timers/promises'
import { sql } from 'drizzle-orm'
import { expect, test } from 'vitest'
import { confirm } from '../../test/support/authenticator-app.ts'
import { PASSWORD, resetLink, setPassword } from '../../test/support/people.ts'
import { control, openSite, script } from '../../test/support/sites.ts'

const portal = await openSite({
  files: {
    'actions/api.ts': script('this.json(this.user.username)', 'static bearerAuth = true'),
    'controls/api.ts': control(
      'await this.validate(z.object({ text: z.string() }))',
      'static bearerAuth = true',
    ),
    'controls/delicate.ts': control(
      'this.json(1)',
      'static bearerAuth = true; static sensitive = true',
    ),
    'controls/admin/api.ts': control('this.json(1)'),
    'actions/admin/api.ts': script('this.json(1)', 'static bearerAuth = true'),
  },
})

async function member(name) {
  const client = await portal.logon(name, { password: PASSWORD })
  await confirm(client)
  const page = await (await client.open('account/tokens')).submit('Create token', {
    Name: 'Backup',
  })
  return { client, page, token: page.texts('.secret')[0] }
}

async function call(token, action = 'api', init = {}, client = portal.client()) {
  const headers = {
    'content-type': 'application/json',
    ...(token !== undefined && { authorization: `Bearer ${token}` }),
  }
  const response = await client.fetch(action, { headers, ...init })
  const isJson = response.headers.get('content-type') === 'application/json'
  return [response.status, isJson ? await response.json() : null]
}
const refusal = (status, text) => [status, { errors: { form: [text] } }]
const DEAD = refusal(401, 'This token is wrong, has expired or was revoked.')

test('a token is shown once, stored as a digest, and makes no session', async () => {
  const { client, token } = await member('ann')
  expect((await client.open('account/tokens')).text).not.toContain(token)
  const rows = await portal.db.execute(
    sql`select to_json(t) from portico.api_tokens t union all select data::json from portico.sessions`,
  )
  expect(JSON.stringify(rows)).not.toContain(token.slice(8))
  const program = portal.client()
  expect(await call(token, 'api', {}, program)).toEqual([200, 'ann'])
  expect(program.cookies.size).toBe(0)
})

test('only an action that opts in takes one', async () => {
  const { token } = await member('bo')
  for (const action of ['profile', 'account/tokens'])
    expect(await call(token, action)).toEqual([303, null])
})

test('a Script that takes tokens does not open its Control to them', async () => {
  const { token } = await member('reader')
  expect(await call(token, 'admin/api', { method: 'POST' })).toEqual([303, null])
})

test('such an action refuses in JSON, and a wrong token is not saved by a session', async () => {
  const { token, client } = await member('cy')
  expect(await call(undefined)).toEqual(refusal(401, 'Log on, or send an API token.'))
  expect((await portal.client().fetch('api')).headers.get('www-authenticate')).toBe('Bearer')
  expect(await call(token, 'admin/api')).toEqual(
    refusal(403, 'Your account does not have access to this page.'),
  )
  for (const wrong of ['', 'x', token.slice(0, -1)])
    expect(await call(wrong, 'api', {}, client)).toEqual(DEAD)
  await portal.accounts.update(await client.user(), { mustChangePassword: true })
  expect(await call(token)).toEqual(refusal(403, 'Please choose a new password to go on.'))
})

test('a POST needs no CSRF token with a token, and still does with a session', async () => {
  const { token, client } = await member('di')
  const post = (body) => ({ method: 'POST', body: JSON.stringify(body) })
  expect(await call(token, 'api', post({ text: 'x' }))).toEqual([204, null])
  expect(await call(token, 'api', post({}))).toEqual([
    422,
    { errors: { text: ['This field is required.'] } },
  ])
  expect((await call(undefined, 'api', post({ text: 'x' }), client))[0]).toBe(403)
})

test('a token ends when its owner revokes it, or when its time is up', async () => {
  const [revoked, kept] = [await member('ed'), await member('flo')]
  const [{ id }] = await portal.accounts.apiTokens.list(await kept.client.user())
  expect((await revoked.client.post('account/tokens', { revoke: id })).status).toBe(422)
  expect((await kept.client.post('account/tokens', { name: 'For ever', days: 366 })).status).toBe(
    422,
  )
  await revoked.page.submit('Revoke')
  portal.advance(30 * 86_400 - 60)
  expect([await call(revoked.token), await call(kept.token)]).toEqual([DEAD, [200, 'flo']])
  portal.advance(60)
  expect(await call(kept.token)).toEqual(DEAD)
})

test('its use is audited once an hour, and from each new address', async () => {
  const { token, client } = await member('gil')
  const filter = { event: 'logon', subjectId: (await client.user()).id }
  for (const address of ['10.0.0.1', '10.0.0.1', '10.0.0.2'])
    await call(token, 'api', {}, portal.client({ address }))
  expect(await portal.audit.count(filter)).toBe(2)
  portal.advance(3600)
  await call(token, 'api', {}, portal.client({ address: '10.0.0.2' }))
  expect(await portal.audit.count(filter)).toBe(3)
})

test('a token opens nothing sensitive, even with the password, and a wrong method is JSON too', async () => {
  const { token } = await member('hal')
  const body = JSON.stringify({ current_password: PASSWORD })
  expect((await call(token, 'delicate', { method: 'POST', body }))[0]).toBe(403)
  expect(await call(token, 'delicate')).toEqual(
    refusal(405, 'This address cannot be used in that way.'),
  )
})

test('a form whose body is held back until after a reset makes nothing', async () => {
  const { client, page } = await member('ida')
  const user = await client.user()
  const { readable, writable } = new TransformStream()
  const headers = { 'content-type': 'application/x-www-form-urlencoded' }
  const late = client.fetch('account/tokens', {
    method: 'POST',
    headers,
    body: readable,
    duplex: 'half',
  })
  await setPassword(await portal.client().open(await resetLink(portal, user)))
  await setTimeout(1100)
  await new Blob([`name=late&days=7&_csrf=${page.value('_csrf')}`]).stream().pipeTo(writable)
  expect((await late).headers.get('location')).toContain('action=logon')
  expect((await portal.accounts.apiTokens.create(user, { name: 'late', days: 7 })).ok).toBe(false)
  expect(await portal.accounts.apiTokens.list(user)).toMatchObject([{ name: 'Backup' }])
})
