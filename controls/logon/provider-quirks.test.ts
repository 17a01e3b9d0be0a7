import { describe, expect, test } from 'vitest'
import { isLoggedOn } from '../../test/support/people.ts'
import { startProvider } from '../../test/support/provider.ts'
import { atEnd, openSite } from '../../test/support/sites.ts'

async function siteWith({ says, own, config } = {}) {
  const acme = await startProvider(undefined, undefined, { says })
  atEnd(acme.close)
  const providers = { acme: { ...acme.config.acme, ...own } }
  return { acme, portal: await openSite({ config: { providers, ...config } }) }
}

const VERIFY = { registration: { mode: 'verify' } }
const UNSAID = { email_verified: undefined }

describe('a provider that says only at userinfo that an address is confirmed', async () => {
  const { acme, portal } = await siteWith({ says: { id_token: UNSAID }, config: VERIFY })

  test('is asked there', async () => {
    await (await acme.logon(portal.client(), 'ann')).submit('Create account')
    expect(await portal.accounts.find('ann')).toMatchObject({ emailVerified: true })
    expect(await portal.mail()).toEqual([])
  })

  test('still logs on while userinfo is down', async () => {
    acme.faults.hasNoUserInfo = true
    expect((await acme.logon(portal.client(), 'ann')).action).toBe('home')
  })

  test.each(['basic', 'post'])('works for a client that is registered for %s', async (method) => {
    acme.faults.takesOnly = method
    expect((await acme.logon(portal.client(), 'ann')).action).toBe('home')
  })

  test.each([0, 1])('lets tab %i of two finish first, and the other go on too', async (first) => {
    const client = portal.client()
    const tabs = []
    for (const next of ['profile', 'changepw']) {
      const page = await client.post('logon/provider', {
        provider: 'acme',
        next: `/?action=${next}`,
      })
      tabs.push({ next, answer: await acme.answerTo(page, { who: 'ann' }) })
    }
    for (const { next, answer } of [tabs[first], tabs[1 - first]])
      expect(await client.navigate(answer)).toMatchObject({ action: next, messages: [] })
  })
})

test("a method that is set is the only one tried, and the log has the provider's words", async () => {
  const { acme, portal } = await siteWith({ own: { authMethod: 'post' } })
  acme.faults.takesOnly = 'basic'
  expect((await acme.logon(portal.client(), 'ann')).action).toBe('logon')
  expect(portal.log.join()).toMatch(/invalid_client.*It is not set up for post/)
  expect(portal.log.join()).not.toContain('[object Object]')
})

describe('a provider that never says so', async () => {
  const { acme, portal } = await siteWith({
    says: { id_token: UNSAID, userinfo: UNSAID },
    config: VERIFY,
  })
  const register = async (who, typed) => {
    const client = portal.client()
    await (await acme.logon(client, who)).submit('Create account', typed)
    expect(await portal.accounts.find(who)).toBeUndefined()
    return { client, link: (await portal.mail()).at(-1).link }
  }

  test('has the address confirmed by mail', async () => {
    const { client, link } = await register('bo')
    await (await client.open(link)).submit('Confirm email')
    expect(await client.user()).toMatchObject({ emailVerified: true, hasPassword: false })
    expect((await acme.logon(portal.client(), 'bo')).action).toBe('home')
  })

  test('in another browser too, by way of the provider', async () => {
    const phone = portal.client()
    const leaving = await (await phone.open((await register('cy')).link)).submit(
      'Continue with Acme',
    )
    await (await phone.navigate(await acme.answerTo(leaving, { who: 'cy' }))).submit(
      'Confirm email',
    )
    expect((await phone.user()).username).toBe('cy')
  })

  test("but an address's owner cannot be led to confirm it for a stranger", async () => {
    const { link } = await register('mallory', { Email: 'di@example.org' })
    const owner = portal.client()
    await acme.logon(owner, 'di')
    expect((await owner.post(link)).status).toBe(422)
    expect([await isLoggedOn(owner), await portal.accounts.find('mallory')]).toEqual([
      false,
      undefined,
    ])
  })
})
