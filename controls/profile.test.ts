import { sql } from 'drizzle-orm'
import { describe, expect, test } from 'vitest'
import { PASSWORD, register, tryToLogOn, tryToRegister } from '../test/support/people.ts'
import { openSite } from '../test/support/sites.ts'

const portal = await openSite({
  config: {
    fields: {
      city: {
        label: 'City',
        required: true,
        validate: (city) => (city === 'Atlantis' ? 'Too wet.' : undefined),
      },
      about: { label: 'About', type: 'longText' },
      size: { label: 'Size', type: 'select', options: { s: 'Small', l: 'Large' } },
      born: { label: 'Born', type: 'date' },
      height: { label: 'Height', type: 'number' },
      news: { label: 'News', type: 'checkbox' },
      level: { label: 'Level', type: 'number', adminOnly: true, required: true },
    },
  },
})
const member = (values) => register(portal, { city: 'Bergen', ...values })
const changeEmail = (client, email, password = PASSWORD) =>
  client.post('profile', { email, current_password: password })

describe('fields', () => {
  test('each type arrives typed on the user, and shows again in the form', async () => {
    const { client } = await member()
    const typed = {
      About: '\none\r\n<two>',
      Size: 'l',
      Born: '1990-02-28',
      Height: '0',
      News: true,
    }
    const saved = await (await client.open('profile')).submit('Save profile', typed)
    expect(saved.messages).toEqual(['Your profile is saved.'])
    const expected = {
      city: 'Bergen',
      about: 'one\n<two>',
      size: 'l',
      born: '1990-02-28',
      height: 0,
      news: true,
      level: null,
    }
    expect((await client.user()).fields).toEqual(expected)
    await saved.submit('Save profile')
    expect((await client.user()).fields).toEqual(expected)
    await saved.submit('Save profile', { News: false, Height: '' })
    expect((await client.user()).fields).toEqual({ ...expected, news: false, height: null })
  })

  test('wrong values are all refused at once, and nothing is saved', async () => {
    const { client } = await member()
    const wrong = {
      city: 'Atlantis',
      about: 'Kept',
      size: 'xl',
      born: '1990-02-30',
      height: '0x10',
      news: true,
    }
    const page = await client.post('profile', wrong)
    expect(page.errors).toEqual({
      city: ['Too wet.'],
      size: ['Choose one of the options.'],
      born: ['Enter a date like 2001-12-31.'],
      height: ['Enter a number.'],
    })
    expect([page.value('About'), page.value('News')]).toEqual(['Kept', 'on'])
    expect((await client.user()).fields.about).toBeNull()
  })

  test('a required field is asked for at registration', async () => {
    expect((await tryToRegister(portal)).page.errors).toEqual({ city: ['This field is required.'] })
  })

  test('undeclared and admin-only fields are ignored, and stored ones survive', async () => {
    const { client, username } = await member({ level: 9, groups: 'admin', emailVerified: true })
    expect(await client.user()).toMatchObject({
      fields: { level: null },
      groups: [],
      emailVerified: false,
    })
    await portal.db.execute(
      sql`update portico.users set fields = fields || '{"level":1,"old":"x"}' where username = ${username}`,
    )
    const page = await client.post('profile', { level: 9, old: 'y', username: 'renamed' })
    expect(page.text).not.toContain('Level')
    const [{ fields }] = await portal.db.execute(
      sql`select fields from portico.users where username = ${username}`,
    )
    expect(fields).toMatchObject({ level: 1, old: 'x', city: 'Bergen' })
  })
})

describe('email', () => {
  test('a new address takes effect when it confirms, and the old one is told', async () => {
    const { client, email } = await member()
    const page = await changeEmail(client, 'new@example.org')
    expect(page.text).toContain('Your address changes to new@example.org once')
    expect((await client.user()).email).toBe(email)
    expect((await portal.mail(email)).at(-1).text).toContain('about to move to new@example.org')

    const [{ link }] = await portal.mail('new@example.org')
    await (await client.open(link)).submit('Confirm email')
    expect(await client.user()).toMatchObject({
      email: 'new@example.org',
      emailVerified: true,
      pendingEmail: null,
    })
    expect((await portal.mail(email)).at(-1).text).toContain('now uses new@example.org')
    expect((await tryToLogOn(portal, email)).isIn).toBe(false)
    expect((await client.open(link)).text).toContain('This link no longer works')
  })

  test.each(['', 'not the password'])(
    'a change with the password %j is refused',
    async (password) => {
      const { client } = await member()
      const page = await changeEmail(client, 'never@example.org', password)
      expect(Object.keys(page.errors)).toEqual(['current_password'])
      expect(await portal.mail('never@example.org')).toEqual([])
    },
  )

  test('another letter case of the same address is saved at once', async () => {
    const { client, email } = await member()
    await client.post('profile', { email: email.toUpperCase() })
    expect(await client.user()).toMatchObject({ email: email.toUpperCase(), pendingEmail: null })
  })

  test('a later change or a cancellation ends the earlier link', async () => {
    const { client } = await member()
    await changeEmail(client, 'first@example.org')
    await (await changeEmail(client, 'second@example.org')).submit('Cancel the change')
    for (const address of ['first@example.org', 'second@example.org']) {
      const [{ link }] = await portal.mail(address)
      expect((await client.open(link)).text).toContain('This link no longer works')
    }
  })

  test('an address that was taken meanwhile is refused at confirmation', async () => {
    const { client, email } = await member()
    await changeEmail(client, 'wanted@example.org')
    const [{ link }] = await portal.mail('wanted@example.org')
    await member({ email: 'wanted@example.org' })
    const page = await (await client.open(link)).submit('Confirm email')
    expect(page.messages).toEqual(['This email address already has an account.'])
    expect((await client.user()).email).toBe(email)
  })

  test('a name that is the address follows it', async () => {
    const { client } = await member({ username: 'was@example.org', email: 'was@example.org' })
    await changeEmail(client, 'is@example.org')
    await (await client.open((await portal.mail('is@example.org'))[0].link)).submit('Confirm email')
    expect((await client.user()).username).toBe('is@example.org')
  })

  test('anyone but the logged-on owner needs the password to confirm', async () => {
    const { email, username } = await member()
    const [{ link }] = await portal.mail(email)
    const stranger = await portal.logon('stranger')
    const refused = await (await stranger.open(link)).submit('Confirm email', {
      Password: 'a guess',
    })
    expect(refused.status).toBe(422)
    expect((await portal.accounts.find(username)).emailVerified).toBe(false)

    const visitor = portal.client()
    await (await visitor.open(link)).submit('Confirm email', { Password: PASSWORD })
    expect((await portal.accounts.find(username)).emailVerified).toBe(true)
    expect((await visitor.user()).isAnonymous).toBe(true)
  })

  test('an expired link offers a new one', async () => {
    const { email, username } = await member()
    const [{ link }] = await portal.mail(email)
    portal.advance(24 * 3600 + 1)
    const client = await portal.logon(username)
    await (await client.open(link)).submit('Send a new link')
    await (await client.open((await portal.mail(email))[1].link)).submit('Confirm email')
    expect((await client.user()).emailVerified).toBe(true)
  })
})
