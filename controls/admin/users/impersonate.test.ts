import { expect, test } from 'vitest'
import { setUpApp } from '../../../test/support/authenticator-app.ts'
import {
  changePassword,
  isLoggedOn,
  PASSWORD,
  sessionCookie,
  tryToLogOn,
} from '../../../test/support/people.ts'
import { control, openSite, script } from '../../../test/support/sites.ts'

const portal = await openSite({
  config: { apiTokens: true, sessions: { onePerUser: true } },
  files: {
    'templates/print.html': '<!doctype html><body><%= it.content %>',
    'actions/printed.ts': script(`this.out.write('x')`, `static layout = 'print'`),
    'actions/basket.ts': script(`this.json(this.session.get('basket'))`),
    'controls/basket.ts': control(`this.session.set('basket', this.input.get('item'))`),
    'controls/careless.ts': control(`const { user, accounts } = this; await {
      password: () => accounts.setPassword(user, 'set behind their back'),
      email: () => accounts.update(user, { email: 'thief@example.org' }),
      unconfirm: () => accounts.update(user, { emailVerified: false }),
      token: () => accounts.apiTokens.create(user, { name: 'x', days: 1 }),
      totp: () => accounts.totp.clear(user),
    }[this.input.get('what')]()`),
  },
})
const { accounts } = portal
await portal.logon('spare', { groups: ['admin'] })

async function actAs(name, account) {
  const own = await portal.logon(name, { password: PASSWORD, ...account })
  const client = await portal.logon(`admin of ${name}`, { password: PASSWORD, groups: ['admin'] })
  const [member, admin] = [await own.user(), await client.user()]
  await client.post('basket', { item: "the administrator's" })
  const cookie = sessionCookie(client)
  const asked = await (await client.open('admin/users/edit', { id: member.id })).click(
    'Act as this user',
  )
  return {
    own,
    client,
    member,
    admin,
    cookie,
    page: await asked.submit('Act as this user', { 'Your password': PASSWORD }),
  }
}

test('every page has the banner, one click leads back, and the log has both names', async () => {
  const { client, member, own, cookie, page } = await actAs('ann', { mustChangePassword: true })
  expect([page.action, (await client.open('admin')).status]).toEqual(['home', 403])
  expect(sessionCookie(client)).not.toEqual(cookie)
  for (const target of ['profile', 'printed', 'admin', 'nope', '/nope.png'])
    expect((await client.open(target)).texts('.impersonation')).toEqual([
      'You are acting as ann. Back to admin of ann',
    ])
  await client.post('profile', { language: 'de' })
  const back = await (await client.open('printed')).submit('Back to admin of ann')
  expect([back.action, back.texts('.impersonation')]).toEqual(['admin/users/edit', []])
  expect((await portal.audit.list({ subjectId: member.id, limit: 3 })).reverse()).toMatchObject([
    { event: 'impersonation.start', actorName: 'admin of ann', subjectName: 'ann' },
    { event: 'account.update', actorName: 'admin of ann', details: { impersonating: 'ann' } },
    { event: 'impersonation.end', actorName: 'admin of ann', subjectName: 'ann' },
  ])
  expect(await own.user()).toMatchObject({ username: 'ann', lastLogonAt: null })
})

test('session values pass neither way', async () => {
  const { client } = await actAs('bo')
  expect((await client.open('basket')).body).toBe('null')
  expect((await client.post('basket', { item: 'oars' })).body).toBe('"oars"')
  await client.post('account/unimpersonate')
  expect((await client.open('basket')).body).toBe(`"the administrator's"`)
})

test("no credential changes meanwhile: not with the password, and not by a site's own action", async () => {
  const { client, own, member } = await actAs('cy')
  const confirmed = { current_password: PASSWORD }
  const pages = [
    await changePassword(client),
    await client.post('profile', { email: 'thief@example.org', ...confirmed }),
    await client.post('confirm', confirmed),
    await client.post('account/delete', confirmed),
    await client.post('account/tokens', { name: 'x', days: 7 }),
    await client.post('account/passkeys', { intent: 'options' }),
    await client.open('account/totp'),
  ]
  expect((await tryToLogOn(portal, 'cy', PASSWORD, own)).isIn).toBe(true)
  await setUpApp(portal, own)
  for (const what of ['password', 'email', 'unconfirm', 'token', 'totp'])
    pages.push(await client.post('careless', { what }))
  expect(pages.map(({ status }) => status)).toEqual(pages.map(() => 403))
  expect(await own.user()).toMatchObject({ email: member.email, pendingEmail: null, hasTotp: true })
})

test.each([
  ['the administrator loses the group', ({ admin }) => accounts.groups.leave('admin', admin)],
  ["the administrator's sessions end", ({ admin }) => accounts.sessions.endAll(admin)],
  ['the member is suspended', ({ member }) => accounts.suspend(member)],
  ['the member becomes an administrator', ({ member }) => accounts.groups.join('admin', member)],
  ['they log off', ({ client }) => client.post('logoff')],
])('the session ends when %s', async (name, change) => {
  const acting = await actAs(name.replace(/\W/g, ''))
  await change(acting)
  expect(await isLoggedOn(acting.client)).toBe(false)
  expect(await accounts.sessions.list(acting.admin)).toEqual([])
  const ends = await portal.audit.count({ event: 'impersonation.end', subjectId: acting.member.id })
  expect(ends).toBe(name.includes('sessions end') ? 0 : 1)
})

test('nobody acts as an administrator', async () => {
  const client = await portal.logon('di', { password: PASSWORD, groups: ['admin'] })
  const { id } = await accounts.find('spare')
  const page = await client.post('admin/users/impersonate', { current_password: PASSWORD }, { id })
  expect([page.status, (await client.user()).username]).toEqual([422, 'di'])
})
