// Every logon method, against every check that a logon must pass.
import { proxyHeader } from 'portico'
import { afterAll, beforeEach, describe, expect, test } from 'vitest'
import { setUpApp } from '../../../test/support/authenticator-app.ts'
import { passkeyDevice } from '../../../test/support/passkey-device.ts'
import { isLoggedOn, PASSWORD, resetLink, setPassword } from '../../../test/support/people.ts'
import { startProvider } from '../../../test/support/provider.ts'
import { openSite, script } from '../../../test/support/sites.ts'

const acme = await startProvider()
afterAll(acme.close)

const WHO = 'this.json(this.user.username)'
const OPEN_TO_PROGRAMS = `static basicAuth = 'Site'; static bearerAuth = true`
const portal = await openSite({
  env: { TRUSTED_PROXIES: '10.0.0.0/8' },
  config: {
    providers: acme.config,
    logonLinks: true,
    identify: proxyHeader('x-user'),
    throttles: { guessesPerAddress: { limit: 3, seconds: 900 } },
    conditions: [{ isMet: ({ user }) => !user.username.endsWith('barred'), refuse: 'No.' }],
    hooks: { logon: ({ user }) => (user.username.endsWith('vetoed') ? 'No.' : undefined) },
  },
  files: {
    'actions/who.ts': script(WHO, OPEN_TO_PROGRAMS),
    'actions/admin/who.ts': script(WHO, OPEN_TO_PROGRAMS),
  },
})
const { accounts } = portal
beforeEach(() => portal.advance(900))

let count = 0
const browser = (headers) => portal.client({ address: `10.0.${++count}.1`, headers })
const basic = (name, password) => ({ authorization: `Basic ${btoa(`${name}:${password}`)}` })

// Each prepares an account for its way. `enter` then makes a browser and tries it, and `guess` fails once.
const WAYS = {
  password: {
    prepare:
      ({ username }) =>
      () =>
        via(browser(), (client) => client.post('logon', { username, password: PASSWORD })),
    guess: (client) => client.post('logon', { username: `nobody${++count}`, password: 'wrong' }),
  },
  passkey: {
    async prepare(_, own) {
      const device = passkeyDevice()
      await device.addTo(own)
      return () => via(browser(), device.logon)
    },
    guess: (client) => client.post('logon/passkey', { response: '{}' }),
  },
  provider: {
    async prepare({ username }, own) {
      await acme.link(own, username, { current_password: PASSWORD })
      return () => via(browser(), (client) => acme.logon(client, username))
    },
    async guess(client) {
      const leaving = await client.post('logon/provider', { provider: 'acme' })
      if (leaving.status !== 200) return leaving
      const answer = await acme.answerTo(leaving, { who: 'x' })
      answer.searchParams.set('code', 'wrong')
      return client.navigate(answer)
    },
  },
  link: {
    async prepare({ username, email }) {
      await browser().post('logon/link', { username })
      const { link } = (await portal.mail(email)).at(-1)
      return () => via(browser(), (client) => client.post(link))
    },
    guess: (client) => client.post('logon/link', {}, { token: 'x'.repeat(43) }),
  },
  identify: {
    prepare:
      ({ username }) =>
      () =>
        via(browser({ 'x-user': username }), (client) => client.open('home')),
    guess: (client) => client.fetch('who', { headers: { 'x-user': `nobody${++count}` } }),
  },
  basic: {
    prepare:
      ({ username }) =>
      () =>
        via(browser(basic(username, PASSWORD)), () => {}),
    guess: (client) => client.fetch('who', { headers: basic(`nobody${++count}`, 'wrong') }),
  },
  token: {
    async prepare(user) {
      const { token } = await accounts.apiTokens.create(user, { name: 'x', days: 7 })
      return () => via(browser({ authorization: `Bearer ${token}` }), () => {})
    },
    guess: (client) => client.fetch('who', { headers: { authorization: 'Bearer wrong' } }),
  },
  impersonation: {
    async prepare({ id }) {
      const admin = await portal.logon(`admin${++count}`, { password: PASSWORD, groups: ['admin'] })
      const confirmed = { current_password: PASSWORD }
      return () => via(admin, () => admin.post('admin/users/impersonate', confirmed, { id }))
    },
    async guess() {
      const admin = await portal.logon('guesser', { password: PASSWORD, groups: ['admin'] })
      return admin.post('admin/users/impersonate', { current_password: 'wrong' }, { id: 1 })
    },
  },
}

async function via(client, enter) {
  return { client, page: await enter(client) }
}

async function prepared(way, suffix, account) {
  const own = await portal.logon(`${way}-${suffix}`, { password: PASSWORD, ...account })
  const user = await own.user()
  const isIn = async ({ client }) => (await (await client.fetch('who')).text()) === `"${user}"`
  return { own, user, isIn, enter: await WAYS[way].prepare(user, own) }
}

describe.each(Object.keys(WAYS))('by %s', (way) => {
  test('an open account gets in, is audited, and is held to the gates', async () => {
    const { user, enter, isIn } = await prepared(way, 'open')
    const visit = await enter()
    expect(await isIn(visit)).toBe(true)
    const [entry] = await portal.audit.list({ subjectId: user.id })
    expect([entry.event, entry.details.way ?? 'password']).toEqual(
      way === 'impersonation' ? ['impersonation.start', 'password'] : ['logon', way],
    )
    expect((await visit.client.fetch('admin/who')).status).toBe(403)
  })

  test('a suspended account does not', async () => {
    const { user, enter, isIn } = await prepared(way, 'suspended')
    await accounts.suspend(user)
    expect(await isIn(await enter())).toBe(false)
  })

  test.each(['barred', 'vetoed'])('nor one that the site has %s', async (name) => {
    const { user, enter, isIn } = await prepared(way, name)
    expect(await isIn(await enter())).toBe(false)
    expect((await portal.audit.list({ subjectId: user.id }))[0].event).toBe('logon.refuse')
  })

  test('an authenticator app has its say', async () => {
    const { own, enter, isIn } = await prepared(way, 'app')
    const { nextCode } = await setUpApp(portal, own)
    const visit = await enter()
    // An administrator has given their own code. A token from before the app is revoked.
    expect(await isIn(visit)).toBe(way === 'impersonation')
    if (['token', 'impersonation', 'basic'].includes(way)) return
    expect([visit.page.action, (await visit.client.user()).isAnonymous]).toEqual([
      'logon/code',
      true,
    ])
    await visit.page.submit('Log on', { Code: nextCode() })
    expect(await isIn(visit)).toBe(true)
  })

  test('failures are throttled', async () => {
    const client = browser()
    const statuses = []
    for (let guess = 0; guess < 4; guess++) statuses.push((await WAYS[way].guess(client)).status)
    expect(statuses.map((status) => status === 429)).toEqual([false, false, false, true])
  })
})

test.each([
  [false, 'drops all that its holder attached'],
  [true, 'drops only the sessions'],
])('a reset of an address whose confirmation is %s %s', async (emailVerified) => {
  const own = await portal.logon(`holder-${emailVerified}`, { password: PASSWORD, emailVerified })
  const user = await own.user()
  await setUpApp(portal, own)
  for (const way of ['passkey', 'provider', 'token']) await WAYS[way].prepare(user, own)
  await setPassword(await browser().open(await resetLink(portal, user)))
  expect({
    session: await isLoggedOn(own),
    app: (await accounts.find(user.id)).hasTotp,
    codes: (await accounts.totp.countRecoveryCodes(user)) > 0,
    passkey: (await accounts.passkeys.list(user)).length > 0,
    link: (await accounts.providers.list(user))[0].knownAs !== null,
    token: (await accounts.apiTokens.list(user)).length > 0,
  }).toEqual({
    session: false,
    app: emailVerified,
    codes: emailVerified,
    passkey: emailVerified,
    link: emailVerified,
    token: emailVerified,
  })
  const told = (await portal.mail(user.email)).some(({ text }) => text.includes('has also removed'))
  expect(told).toBe(!emailVerified)
})

test("a token needs no code behind an identifying proxy, and leaves its owner's language alone", async () => {
  const { own, user } = await prepared('password', 'program')
  await browser({ 'accept-language': 'de' }).post('logon', {
    username: user.username,
    password: PASSWORD,
  })
  await setUpApp(portal, own)
  const { token } = await accounts.apiTokens.create(user, { name: 'x', days: 7 })
  const headers = { 'x-user': user.username, 'accept-language': 'fr' }
  expect(
    (await browser({ ...headers, authorization: `Bearer ${token}` }).fetch('who')).status,
  ).toBe(200)
  expect((await browser(headers).fetch('who')).status).toBe(401)
  await accounts.sendReset(user)
  expect((await portal.mail(user.email)).at(-1).subject).toMatch(/^Setzen Sie/)
})

test('dead tokens do not throttle passwords, and a throttled person gets a page', async () => {
  const client = browser({ accept: 'text/html' })
  for (let guess = 0; guess < 4; guess++) await WAYS.token.guess(client)
  expect((await WAYS.password.guess(client)).status).toBe(422)
  for (let guess = 0; guess < 2; guess++) await WAYS.passkey.guess(client)
  expect((await WAYS.passkey.guess(client)).texts('h1')).toEqual(['Too many attempts'])
})

test('a refusal is told in their language, and logged in English', async () => {
  const { user } = await prepared('password', 'french')
  await accounts.suspend(user)
  const page = await browser({ 'accept-language': 'fr' }).post('logon', {
    username: user.username,
    password: PASSWORD,
  })
  expect(page.messages).toEqual(['Ce compte est suspendu.'])
  expect((await portal.audit.list())[0].details.reason).toBe('This account is suspended.')
})
