import { describe, expect, test } from 'vitest'
import {
  isLoggedOn,
  PASSWORD,
  register,
  tryToLogOn,
  tryToRegister,
} from '../test/support/people.ts'
import { openSite } from '../test/support/sites.ts'

const passwords = { Password: PASSWORD, 'Repeat password': PASSWORD }
const confirm = async (portal, email, values = { Password: PASSWORD }, client = portal.client()) =>
  (await client.open((await portal.mail(email)).at(-1).link)).submit('Confirm email', values)

describe('verify first', async () => {
  const portal = await openSite({ config: { registration: { mode: 'verify' } } })
  const known = await portal.logon('known', { password: PASSWORD })

  test('the account is made when the address confirms, with the password', async () => {
    const { username, email, client } = await register(portal)
    expect([await portal.accounts.find(username), await isLoggedOn(client)]).toEqual([
      undefined,
      false,
    ])
    expect((await confirm(portal, email, { Password: 'a guess' })).status).toBe(422)
    expect((await confirm(portal, email, undefined, client)).action).toBe('home')
    expect(await client.user()).toMatchObject({ username, emailVerified: true })
  })

  test('nothing tells a known address from a new one: not the answer, the name or a logon', async () => {
    const signs = async (username, email) => {
      const { page } = await tryToRegister(portal, { username, email })
      const asName = await tryToRegister(portal, { username: email, email })
      const again = await tryToRegister(portal, { username })
      const logon = await tryToLogOn(portal, username)
      return [
        page.redirects,
        page.text.replace(email, ''),
        asName.page.status,
        again.page.status,
        logon.page.text,
      ]
    }
    expect(await signs('probe1', 'known@example.org')).toEqual(
      await signs('probe2', 'unknown@example.org'),
    )
    const [mail] = await portal.mail('known@example.org')
    expect([mail.subject, mail.link]).toEqual([
      'You already have an account at Portico',
      expect.not.stringContaining('token'),
    ])
  })

  test('nor does an email change', async () => {
    await portal.logon('holder')
    const page = await known.post('profile', {
      email: 'holder@example.org',
      current_password: PASSWORD,
    })
    expect(page.text).toContain('Your address changes to holder@example.org')
    await page.submit('Send a new link')
    expect(
      (await portal.mail('holder@example.org')).map(({ link }) => link.includes('token')),
    ).toEqual([false, false])
  })

  test('whoever loses their name meanwhile chooses another, and loses nothing else', async () => {
    const [first, second] = [
      await register(portal, { username: 'twin' }),
      await register(portal, { username: 'twin' }),
    ]
    await confirm(portal, first.email)
    const page = await confirm(portal, second.email, {
      Password: PASSWORD,
      'User name': 'other twin',
    })
    expect(page.text).toContain('Welcome, other twin')
  })
})

describe('approval, with email domains', async () => {
  const portal = await openSite({
    config: {
      adminEmail: 'office@example.org',
      registration: { mode: 'approve', emailDomains: ['Example.org'] },
    },
  })
  const ada = await portal.logon('ada', { groups: ['admin'], password: PASSWORD })

  test.each(['a@elsewhere.example', 'a@sub.example.org', 'a@example.org.elsewhere.example'])(
    '%s can neither register nor be moved to',
    async (email) => {
      const errors = { email: ['Use an address at Example.org.'] }
      expect((await tryToRegister(portal, { email })).page.errors).toEqual(errors)
      expect((await ada.post('profile', { email, current_password: PASSWORD })).errors).toEqual(
        errors,
      )
    },
  )

  test('the address confirms first, then the account waits until it is approved', async () => {
    const { username, email } = await register(portal)
    expect(await portal.accounts.find(username)).toBeUndefined()
    await confirm(portal, email)
    expect((await tryToLogOn(portal, username)).page.messages).toEqual([
      'This account is waiting for approval.',
    ])
    expect(await portal.mail('office@example.org')).toHaveLength(1)

    const queue = await ada.open('admin/approvals')
    await queue.submit('Approve')
    expect((await queue.submit('Decline')).status).toBe(422)
    expect((await portal.mail(email)).at(-1).subject).toContain('is approved')
    expect((await tryToLogOn(portal, username)).isIn).toBe(true)
  })

  test('a declined account is deleted', async () => {
    const { username, email } = await register(portal)
    await confirm(portal, email)
    await (await ada.open('admin/approvals')).submit('Decline')
    expect(await portal.accounts.find(username)).toBeUndefined()
  })
})

describe('invite only', async () => {
  const portal = await openSite({ config: { registration: { mode: 'invite' } } })
  const ada = await portal.logon('ada', { groups: ['admin', 'crew'] })
  const invite = async (Email, more) => {
    const page = await (await ada.open('admin/invitations')).submit('Send invitation', {
      Email,
      ...more,
    })
    return { page, link: (await portal.mail(Email)).at(-1).link }
  }

  test('nobody registers without an invitation', async () => {
    expect((await portal.client().open('logon')).body).not.toContain('action=register')
    for (const token of ['', 'x'.repeat(43)])
      expect((await tryToRegister(portal, { token })).page.status).toBe(403)
    expect(await portal.accounts.count()).toBe(1)
  })

  test('an invitation gives its own address and groups, once', async () => {
    const { link, page } = await invite('guest@example.org', { crew: true })
    expect(page.body).not.toContain(link.slice(-43))
    const client = portal.client()
    await (await client.open(link)).submit('Create account', {
      'User name': 'guest',
      Email: 'other@example.org',
      ...passwords,
    })
    expect(await client.user()).toMatchObject({
      email: 'guest@example.org',
      emailVerified: true,
      groups: ['crew'],
    })
    expect((await portal.client().open(link)).text).toContain('This link no longer works')
  })

  test('a replaced, revoked or expired one does not work', async () => {
    const replaced = await invite('twice@example.org', { admin: true })
    const revoked = await invite('twice@example.org')
    await revoked.page.submit('Revoke')
    const expired = await invite('late@example.org')
    for (const { link } of [replaced, revoked])
      expect((await portal.client().open(link)).status).toBe(403)
    portal.advance(7 * 86_400 + 1)
    expect((await portal.client().open(expired.link)).status).toBe(403)
  })
})

test('when it is closed, nobody registers or is invited', async () => {
  const portal = await openSite({ config: { registration: { mode: 'closed' } } })
  expect((await tryToRegister(portal)).page.text).toContain('Registration is closed')
  expect([
    (await portal.accounts.invitations.send('a@example.org')).ok,
    await portal.accounts.count(),
  ]).toEqual([false, 0])
})
