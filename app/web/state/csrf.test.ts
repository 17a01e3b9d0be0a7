import { expect, test } from 'vitest'
import { control, openSite, PUBLIC, script } from '../../../test/support/sites.ts'

const portal = await openSite({
  files: {
    'actions/save.ts': script(`this.render('save')`),
    'templates/save.html': '<%= form() %><button>Save</button></form>',
    'controls/save.ts': control(`this.json('saved')`, `static methods = ['POST', 'DELETE']`),
    'controls/hook.ts': control(
      `this.json(Buffer.from(this.request.body).toString())`,
      `${PUBLIC} static csrf = false`,
    ),
  },
})
const member = await portal.logon('mara')
const token = (await member.open('save')).value('_csrf')
const send = (client, values, headers) =>
  client.fetch('save', { method: 'POST', body: new URLSearchParams(values), headers })

test('a form needs a token from this very browser', async () => {
  const others = (await (await portal.logon('tom')).open('save')).value('_csrf')
  expect((await send(member, { _csrf: token })).status).toBe(200)
  for (const values of [
    {},
    { _csrf: '' },
    { _csrf: `${token}x` },
    { _csrf: `${token}.x` },
    { _csrf: others },
  ]) {
    expect((await send(member, values)).status).toBe(403)
  }
  expect((await member.fetch(`?action=save&_csrf=${token}`, { method: 'POST' })).status).toBe(403)
})

test('a script can send the token as a header, by any method', async () => {
  expect(
    (await member.fetch('save', { method: 'DELETE', headers: { 'x-csrf-token': token } })).status,
  ).toBe(200)
  expect((await member.fetch('save', { method: 'DELETE' })).status).toBe(403)
})

test.each([
  [{ origin: 'https://elsewhere.example' }, 403],
  [{ origin: 'http://localhost:3001' }, 403],
  [{ origin: 'null' }, 403],
  [{ 'sec-fetch-site': 'cross-site' }, 403],
  [{ 'sec-fetch-site': 'same-site' }, 403],
  [{ origin: 'http://localhost:3000', 'sec-fetch-site': 'same-origin' }, 200],
  [{ origin: 'null', 'sec-fetch-site': 'same-origin' }, 200],
])('with a good token, %j gives %i', async (headers, status) => {
  expect((await send(member, { _csrf: token }, headers)).status).toBe(status)
})

test('the checks run in the order origin, gate, token', async () => {
  expect((await send(portal.client(), {}, { origin: 'https://elsewhere.example' })).status).toBe(
    403,
  )
  expect((await send(portal.client(), {})).status).toBe(303)
})

test.each(['logon', 'register', 'emailpw', 'resetpw', 'verify', 'logoff'])(
  '%s is guarded for visitors too',
  async (action) => {
    expect((await portal.client().fetch(action, { method: 'POST' })).status).toBe(403)
  },
)

test('a webhook opts out, and gets its body as it was sent', async () => {
  const headers = { origin: 'https://elsewhere.example', 'content-type': 'application/json' }
  const response = await portal
    .client()
    .fetch('hook', { method: 'POST', body: '{ "a":  1 }', headers })
  expect(await response.json()).toBe('{ "a":  1 }')
})

test('a link from webmail finds the member still logged on', async () => {
  const response = await member.fetch('profile', { headers: { 'sec-fetch-site': 'cross-site' } })
  expect(response.status).toBe(200)
})
