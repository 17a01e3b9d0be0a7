import { afterAll, describe, expect, test } from 'vitest'
import { passkeyDevice } from '../../test/support/passkey-device.ts'
import { isLoggedOn, PASSWORD, setPassword, tryToLogOn } from '../../test/support/people.ts'
import { startProvider } from '../../test/support/provider.ts'
import { openSite } from '../../test/support/sites.ts'

const acme = await startProvider()
afterAll(acme.close)
const siteWith = (config) => openSite({ config: { providers: acme.config, ...config } })
const portal = await siteWith()
const confirmed = { current_password: PASSWORD }
const LOST = ['That took too long, or began in another browser. Please try again.']
const DOWN = ['Acme is not working just now. Try again later.']

async function registerAs(who, site = portal, typed = {}, carried = {}) {
  const client = site.client()
  const page = await (await acme.logon(client, who, carried)).submit('Create account', typed)
  return { client, page, user: await site.accounts.find(who) }
}

test('a newcomer registers without a password, and logs on with the provider from then on', async () => {
  const { user, page } = await registerAs('ann', portal, {}, { next: '/?action=profile' })
  expect(page.action).toBe('profile')
  expect(user).toMatchObject({ email: 'ann@example.org', emailVerified: true, hasPassword: false })
  expect((await acme.logon(portal.client(), 'ann', { next: '/?action=changepw' })).action).toBe(
    'changepw',
  )
})

test("only the provider's own confirmed address counts as confirmed", async () => {
  expect((await registerAs('unsure1')).user.emailVerified).toBe(false)
  expect((await registerAs('bo', portal, { Email: 'else@example.org' })).user.emailVerified).toBe(
    false,
  )
  expect((await portal.mail('else@example.org'))[0].link).toContain('action=verify')
})

test("a provider's confirmed address gets what an invitation to it gives", async () => {
  await portal.accounts.groups.create('staff')
  await portal.accounts.invitations.send('asked@example.org', ['staff'])
  expect((await registerAs('asked')).user.groups).toEqual(['staff'])
})

test("a team's invitation is for a newcomer whose address the provider has confirmed", async () => {
  const site = await siteWith({ teams: true })
  const { team } = await site.accounts.teams.create('Globex')
  const mayJoin = async (who) => {
    await site.accounts.teams.invite(team, `${who}@example.org`)
    const page = await (await registerAs(who, site)).client.open('account/teams')
    return page.text.includes('Globex') && (await page.submit('Join')).status === 200
  }
  expect([await mayJoin('colleague'), await mayJoin('unsure2')]).toEqual([true, false])
  expect(await site.accounts.teams.members(team)).toMatchObject([
    { user: { username: 'colleague' }, role: 'member' },
  ])
})

test('a form for one identity does not register the one that another tab has brought', async () => {
  const client = portal.client()
  const first = await acme.logon(client, 'tab1')
  await acme.logon(client, 'tab2')
  expect((await first.submit('Create account')).messages).toEqual([
    'This page was out of date. Please try again.',
  ])
  expect(await portal.accounts.find('tab1')).toBeUndefined()
})

test('a matching email opens no account, which only its logged-on owner can link', async () => {
  const owner = await portal.logon('cy', { password: PASSWORD })
  const { client, page } = await registerAs('cy', portal, { 'User name': 'other' })
  expect([page.errors, await isLoggedOn(client)]).toEqual([
    { email: ['This email address already has an account.'] },
    false,
  ])
  expect((await owner.post('account/providers', { provider: 'acme' })).action).toBe('confirm')
  const profile = await acme.link(owner, 'cy-at-work', confirmed)
  expect((await acme.logon(portal.client(), 'cy-at-work')).text).toContain('Welcome, cy')

  const rival = await portal.logon('rival', { password: PASSWORD })
  expect((await acme.link(rival, 'cy-at-work', confirmed)).messages).toEqual([
    'That Acme account is linked already.',
  ])
  await profile.submit('Unlink')
  expect((await acme.logon(portal.client(), 'cy-at-work')).action).toBe('register')
})

test("one provider cannot pose as another's user", async () => {
  const other = await startProvider(undefined, 'other')
  const site = await siteWith({ providers: { ...acme.config, ...other.config } })
  await registerAs('di', site)
  expect((await other.logon(site.client(), 'di')).action).toBe('register')
  const client = site.client()
  const answer = await other.answerTo(await client.post('logon/provider', { provider: 'other' }), {
    who: 'di',
  })
  expect(
    (await client.navigate(Object.assign(answer, { pathname: '/oidc/acme' }))).messages,
  ).toEqual(LOST)
  other.close()
})

test('an answer counts once, in the browser that asked, for a quarter of an hour', async () => {
  await registerAs('ed')
  const setOut = async (client) =>
    acme.answerTo(await client.post('logon/provider', { provider: 'acme' }), { who: 'ed' })
  const [client, victim] = [portal.client(), portal.client()]
  const [answer, late] = [await setOut(client), await setOut(victim)]
  expect((await victim.navigate(answer)).messages).toEqual(LOST)
  expect((await client.navigate(answer)).action).toBe('home')
  await client.post('logoff')
  expect((await client.navigate(answer)).messages).toEqual(LOST)
  portal.advance(901)
  expect((await victim.navigate(late)).messages).toEqual(LOST)
})

test('an ID token that its provider has not signed is refused', async () => {
  const site = await siteWith()
  acme.faults.hasOtherKey = true
  const page = await acme
    .logon(site.client(), 'flo')
    .finally(() => Object.assign(acme.faults, { hasOtherKey: false }))
  expect([page.action, page.messages]).toEqual(['logon', DOWN])
})

test('with the provider down the site starts, passwords work, and it is used once it is back', async () => {
  acme.faults.isDown = true
  const site = await siteWith()
  await site.logon('gil', { password: PASSWORD })
  const page = await site.client().post('logon/provider', { provider: 'acme' })
  acme.faults.isDown = false
  expect([page.action, page.messages, (await tryToLogOn(site, 'gil')).isIn]).toEqual([
    'logon',
    DOWN,
    true,
  ])
  expect((await acme.logon(site.client(), 'gil')).action).toBe('register')
})

test('nobody removes their last way in, even by two requests at once', async () => {
  const { client, user } = await registerAs('hal')
  const unlink = () => client.post('account/providers', { unlink: 'acme' })
  expect((await unlink()).messages).toEqual(['This is your only way to log on. Add another first.'])
  await passkeyDevice().addTo(client)
  const [{ id }] = await portal.accounts.passkeys.list(user)
  const both = await Promise.all([
    unlink(),
    client.post('account/passkeys', { intent: 'remove', id }),
  ])
  expect(both.map(({ status }) => status).sort()).toEqual([200, 422])
})

test('without a password, a fresh logon opens what is sensitive, and a mailed link gives one', async () => {
  const { client } = await registerAs('ida')
  portal.advance(601)
  expect((await client.post('profile', { email: 'moved@example.org' })).status).toBe(422)
  const logon = await (await client.open('account/totp')).submit('Log on again')
  const leaving = await logon.submit('Continue with Acme')
  expect((await client.navigate(await acme.answerTo(leaving, { who: 'ida' }))).action).toBe(
    'account/totp',
  )
  await (await client.open('changepw')).submit('Send link')
  await setPassword(await client.open((await portal.mail('ida@example.org')).at(-1).link), PASSWORD)
  expect((await tryToLogOn(portal, 'ida')).isIn).toBe(true)
})

test('a register form that claims a provider, and has not been to one, makes nothing', async () => {
  const page = await portal
    .client()
    .post('register', { username: 'jo', email: 'jo@example.org', via: 'provider' })
  expect([page.status, await portal.accounts.find('jo')]).toEqual([422, undefined])
})

test('cancelling at the provider keeps the deep link', async () => {
  const client = portal.client()
  const leaving = await client.post('logon/provider', {
    provider: 'acme',
    next: '/?action=profile',
  })
  const page = await client.navigate(await acme.answerTo(leaving, { deny: '1' }))
  expect([page.messages, page.value('next')]).toEqual([
    ['That was cancelled at Acme.'],
    '/?action=profile',
  ])
})

test("a provider's session ends by the site's own limits", async () => {
  const { client } = await registerAs('nia')
  portal.advance(7100)
  expect(await isLoggedOn(client)).toBe(true)
  portal.advance(7201)
  expect(await isLoggedOn(client)).toBe(false)
})

describe('registration modes', () => {
  test.each(['closed', 'invite'])('%s lets no newcomer in', async (mode) => {
    const site = await siteWith({ registration: { mode } })
    const page = await acme.logon(site.client(), 'kim')
    expect([page.action, await site.accounts.count()]).toEqual(['logon', 0])
  })

  test('an invitation is accepted through a provider, with its address and groups', async () => {
    await portal.accounts.invitations.send('invited@example.org', ['admin'])
    const client = portal.client()
    const leaving = await (
      await client.open((await portal.mail('invited@example.org'))[0].link)
    ).submit('Continue with Acme')
    await (await client.navigate(await acme.answerTo(leaving, { who: 'lu' }))).submit(
      'Create account',
    )
    expect(await client.user()).toMatchObject({
      email: 'invited@example.org',
      groups: ['admin'],
      hasPassword: false,
    })
  })

  test('approval and email domains hold, and the provider must have confirmed the address', async () => {
    const site = await siteWith({
      registration: { mode: 'approve', emailDomains: ['example.org'] },
    })
    expect((await registerAs('unsure2', site)).user).toBeUndefined()
    expect((await registerAs('max', site, { Email: 'boss@example.org' })).user).toBeUndefined()
    expect((await registerAs('max', site)).user.status).toBe('pending')
    expect((await acme.logon(site.client(), 'max')).messages).toEqual([
      'This account is waiting for approval.',
    ])
    const elsewhere = await siteWith({ registration: { emailDomains: ['example.net'] } })
    expect((await registerAs('max', elsewhere)).page.errors).toEqual({
      email: ['Use an address at example.net.'],
    })
  })
})
