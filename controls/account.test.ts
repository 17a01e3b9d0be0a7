import { expect, test } from 'vitest'
import { isLoggedOn, PASSWORD, register, tryToLogOn } from '../test/support/people.ts'
import { control, openSite, script } from '../test/support/sites.ts'

const portal = await openSite({
  config: { hooks: { export: ({ user }) => ({ boats: [`${user}'s skiff`] }) } },
  files: {
    'actions/vault.ts': script(`this.out.write('the gold')`, 'static sensitive = true'),
    'controls/vault.ts': control(`this.json('opened')`),
  },
})
const FIREFOX = 'Mozilla/5.0 (Windows NT 10.0; rv:140.0) Gecko/20100101 Firefox/140.0'
const password = { 'Your password': PASSWORD }

test('a member sees their sessions, and with their password ends one or all the others', async () => {
  const { client, username } = await register(portal)
  const others = []
  for (const address of ['192.0.2.1', '192.0.2.2']) {
    others.push(
      (
        await tryToLogOn(
          portal,
          username,
          PASSWORD,
          portal.client({ address, headers: { 'user-agent': FIREFOX } }),
        )
      ).client,
    )
  }
  const page = await client.open('account/sessions')
  expect(page.texts('.list li')[0]).toMatch(/^Firefox, Windows 192\.0\.2\.2 · Last seen/)
  expect((await page.submit('End', { 'Your password': 'a guess' })).status).toBe(422)
  const after = await page.submit('End', password)
  expect(await Promise.all(others.map(isLoggedOn))).toEqual([true, false])
  await after.submit('End all other sessions')
  expect(await Promise.all([client, others[0]].map(isLoggedOn))).toEqual([true, false])
})

test("nobody ends another member's session", async () => {
  const [victim, { client }] = [await portal.logon('victim'), await register(portal)]
  const [{ id }] = await portal.accounts.sessions.list(await victim.user())
  await client.post('account/sessions', { end: id, current_password: PASSWORD })
  expect(await isLoggedOn(victim)).toBe(true)
})

test("the history and the download are the member's own, with no hash and no administrator's address", async () => {
  const { client, username } = await register(portal, {}, portal.client({ address: '192.0.2.7' }))
  await tryToLogOn(portal, username, 'a guess', portal.client({ address: '192.0.2.8' }))
  await (await portal.logon('ada', { groups: ['admin'] })).post(
    'admin/users/act',
    { intent: 'sendReset' },
    { id: (await client.user()).id },
  )
  const history = (await client.open('account/history')).texts('.list li')
  expect(history.map((line) => line.replace(/ \w+ \d+, .* UTC ·/, ''))).toEqual([
    'Reset link sent By somebody else',
    'Failed logon 192.0.2.8',
    'Logged on 192.0.2.7',
    'Registered 192.0.2.7',
  ])
  const { body, headers } = await (await client.open('account/export')).submit(
    'Download my data',
    password,
  )
  expect(headers.get('content-disposition')).toContain('attachment')
  expect(JSON.parse(body)).toMatchObject({
    account: { username },
    site: { boats: [`${username}'s skiff`] },
  })
  expect(body).not.toMatch(/\$2b\$|127\.0\.0\.1|"ada"/)
})

test('deleting needs the password, and frees the name', async () => {
  const { client, username } = await register(portal)
  expect((await client.post('account/delete')).action).toBe('confirm')
  expect((await client.post('account/delete', { current_password: '' })).status).toBe(422)
  const page = await (await client.open('account/delete')).submit('Delete my account', password)
  expect([page.messages, await isLoggedOn(client)]).toEqual([['Your account is deleted.'], false])
  await register(portal, { username })
})

test("a site's sensitive action asks for the password, and again after ten minutes", async () => {
  const { client } = await register(portal)
  for (const values of [{}, { current_password: 'a guess' }]) {
    expect((await client.post('vault', values)).action).toBe('confirm')
  }
  const vault = await (await client.open('vault', { shelf: 2 })).submit('Continue', password)
  expect([vault.url.search, vault.text]).toEqual([
    '?action=vault&shelf=2',
    expect.stringContaining('the gold'),
  ])
  expect((await client.post('vault')).body).toBe('"opened"')
  portal.advance(601)
  expect((await client.open('vault')).action).toBe('confirm')
})
