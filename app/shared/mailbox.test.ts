// These addresses have one key, but their mail goes to different people.
import { afterAll, describe, expect, test } from 'vitest'
import { PASSWORD } from '../../test/support/passwords.ts'
import { startProvider } from '../../test/support/provider.ts'
import { openSite } from '../../test/support/sites.ts'

const acme = await startProvider()
afterAll(acme.close)

describe.each([
  ['strauß', 'strauss@example.org'],
  ['aydın', 'aydin@example.org'],
])('proof of %s@example.org is none of %s', (name, other) => {
  const email = `${name}@example.org`
  const open = () => openSite({ config: { providers: acme.config } })
  async function register(site, typed) {
    const client = site.client()
    await (await acme.logon(client, name)).submit('Create account', {
      'User name': 'mara',
      Email: typed,
    })
    return client.user()
  }
  async function withAccount() {
    const site = await open()
    const client = await site.logon('mara', { email, emailVerified: true, password: PASSWORD })
    return { site, client, user: await client.user() }
  }

  test('in a registration through a provider', async () => {
    expect(await register(await open(), other)).toMatchObject({
      email: other,
      emailVerified: false,
    })
  })

  test("for an invitation's groups", async () => {
    const site = await open()
    await site.accounts.invitations.send(other, ['admin'])
    expect(await register(site, email)).toMatchObject({ emailVerified: true, groups: [] })
  })

  test("for an invitation's link, which went to the other", async () => {
    const site = await open()
    await site.accounts.invitations.send(other, ['admin'])
    const [{ link }] = await site.mail()
    const client = await site.logon('mara', { email, emailVerified: false })
    await client.post('verify', { token: new URL(link).searchParams.get('token') })
    expect(await client.user()).toMatchObject({ email, emailVerified: false, groups: [] })
  })

  test('when a source changes it', async () => {
    const theirs = { id: '1', username: 'mara', email }
    const find = async () => theirs
    const source = { name: 'old', findByName: find, findById: find, verify: async () => true }
    const site = await openSite({ config: { sources: [source] } })
    async function logOn() {
      const client = site.client()
      await client.post('logon', { username: 'mara', password: PASSWORD })
      return client.user()
    }
    await site.accounts.update(await logOn(), { emailVerified: true })
    expect(await logOn()).toMatchObject({ email, emailVerified: true })
    theirs.email = other
    expect(await logOn()).toMatchObject({ email: other, emailVerified: false })
  })

  test('in a change by code', async () => {
    const { site, user } = await withAccount()
    expect((await site.accounts.update(user, { email: other })).user).toMatchObject({
      email: other,
      emailVerified: false,
    })
  })

  test('on the profile, which asks the new address to confirm', async () => {
    const { site, client } = await withAccount()
    await client.post('profile', { email: other, current_password: PASSWORD })
    expect(await client.user()).toMatchObject({ email, pendingEmail: other })
    const { link } = (await site.mail()).find(({ to }) => to === other)
    await client.post('verify', { token: new URL(link).searchParams.get('token') })
    expect(await client.user()).toMatchObject({ email: other, emailVerified: true })
  })

  test('in a second import', async () => {
    const { accounts } = await open()
    const bring = (row) =>
      accounts.import(Buffer.from(JSON.stringify([{ username: 'mara', ...row }])), { update: true })
    await bring({ email, email_verified: true })
    expect(await accounts.find('mara')).toMatchObject({ email, emailVerified: true })
    await bring({ email: other })
    expect(await accounts.find('mara')).toMatchObject({ email: other, emailVerified: false })
  })
})
