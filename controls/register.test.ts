import { sql } from 'drizzle-orm'
import { describe, expect, test } from 'vitest'
import { PASSWORD, register, tryToLogOn, tryToRegister } from '../test/support/people.ts'
import { openSite } from '../test/support/sites.ts'

const portal = await openSite({
  config: {
    name: 'Harbour Rowing',
    usernames: { verifiers: [(name) => (name.includes('root') ? 'No roots.' : undefined)] },
    passwords: {
      verifiers: [async (password) => (password.includes('oar') ? 'No oars.' : undefined)],
    },
  },
})
const errorsFor = async (values) => (await tryToRegister(portal, values)).page.errors

test('registering through the form logs on and mails a verification link', async () => {
  const client = portal.client()
  const form = await (await client.open()).click('Create an account')
  const home = await form.submit('Create account', {
    'User name': 'Mara',
    Email: 'Mara@example.org',
    Password: PASSWORD,
    'Repeat password': PASSWORD,
  })
  expect(home.text).toContain('Welcome, Mara')
  expect(await client.user()).toMatchObject({ username: 'Mara', emailVerified: false })
  const [mail, ...others] = await portal.mail('Mara@example.org')
  expect(mail.link).toMatch(/^http:\/\/localhost:3000\/\?action=verify&token=[\w-]{43}$/)
  expect(others).toEqual([])
})

test('every failure shows at once, with what was typed kept, passwords aside', async () => {
  const values = { username: 'root@home', email: 'nope', password: 'an oar', password_confirm: 'x' }
  const { page, client } = await tryToRegister(portal, values)
  expect(page.status).toBe(422)
  expect(page.errors).toEqual({
    username: ['A user name can hold @ only if it is your email address.', 'No roots.'],
    email: ['Enter an email address like name@example.org.'],
    password: ['Use at least 12 characters.', 'No oars.'],
    password_confirm: ['The two passwords are not the same.'],
  })
  expect(page.value('User name')).toBe('root@home')
  expect(page.body).not.toContain('an oar')
  expect((await client.user()).isAnonymous).toBe(true)
})

describe('names and emails', () => {
  test.each([
    ['Zoë', ' zoe\u0308 '],
    ['Straße', 'STRASSE'],
    ['Οδυσσεύς', 'ΟΔΥΣΣΕΎΣ'],
    ['田中 太郎', '田中\u3000太郎'],
    ['wide', 'ｗｉｄｅ'],
    ['plain', 'pla\u200bin'],
  ])('%s and %s are one name', async (first, second) => {
    await register(portal, { username: first })
    expect(await errorsFor({ username: second })).toEqual({
      username: ['This user name is taken.'],
    })
    const { client } = await tryToLogOn(portal, second)
    expect((await client.user()).username).toBe(first)
  })

  test('an email is taken in any spelling', async () => {
    await register(portal, { email: 'jörg@bücher.example' })
    for (const email of [' JÖRG@Bücher.example', 'jörg@xn--bcher-kva.example']) {
      expect(await errorsFor({ email })).toEqual({
        email: ['This email address already has an account.'],
      })
    }
  })

  test('a name that is its own email has a length limit too', async () => {
    const username = `z@example.org${'\u200b'.repeat(300)}`
    expect(Object.keys(await errorsFor({ username, email: 'z@example.org' }))).toEqual(['username'])
  })

  test('a name holds @ only as its own email', async () => {
    await register(portal, { username: 'Own@example.org', email: 'own@example.org' })
    for (const username of ['other@example.org', 'other＠example.org']) {
      expect(Object.keys(await errorsFor({ username }))).toEqual(['username'])
    }
  })

  test.each(['', '  ', '\u200b', 'Anonymous', 'a\nb', 'a\u202eb', 'x'.repeat(65), 'ﷺ'.repeat(10)])(
    'the name %j is refused',
    async (username) => expect(Object.keys(await errorsFor({ username }))).toEqual(['username']),
  )

  test.each(['', 'a@b', 'a@b.org, c@d.org', 'a@b.org\r\nBcc: c@d.org', '<a@b.org>', 'a@b.org/x'])(
    'the email %j is refused',
    async (email) => expect(Object.keys(await errorsFor({ email }))).toEqual(['email']),
  )

  test('of several registrations for one name at once, one succeeds and none fails', async () => {
    const tries = await Promise.all(
      [1, 2, 3, 4].map(() => tryToRegister(portal, { username: 'Race' })),
    )
    expect(tries.map(({ page }) => page.status).sort()).toEqual([200, 422, 422, 422])
  })

  test('the database itself refuses a second holder, and a name that is not its own email', async () => {
    const insert = (key) =>
      portal.db.execute(
        sql`insert into portico.users (username, username_key, created_at) values ('x', ${key}, now())`,
      )
    await insert('once')
    await expect(insert('once')).rejects.toHaveProperty('cause.constraint', 'users_username_unique')
    await expect(insert('a@b.org')).rejects.toHaveProperty(
      'cause.constraint',
      'users_name_is_own_email',
    )
  })
})

describe('passwords', () => {
  test.each([
    ['short words', 'Use at least 12 characters.'],
    ['🔑'.repeat(11), 'Use at least 12 characters.'],
    ['x'.repeat(1025), 'Use at most 1,024 characters.'],
    ['PasswordPassword', 'This password is too common.'],
    ['Marabel-2026-01', 'Do not use your user name or email address in your password.'],
    ['marabelmarabel', 'Do not use your user name or email address in your password.'],
    ['HarbourRowing2026!', 'Do not use the name of this site in your password.'],
  ])('%.30s is refused', async (password, message) => {
    expect(await errorsFor({ username: 'Marabel', password })).toEqual({ password: [message] })
  })

  test('there are no composition rules, and a name inside a longer word is fine', async () => {
    await register(portal, { username: 'Ton', password: 'only lower case marathons and tones' })
  })

  test.each([
    ['100 characters', `${'long pass '.repeat(9)}0123456789`],
    ['30 emoji', '🦊🌲'.repeat(15)],
    ['exactly 72 bytes', 'seventy two '.repeat(6)],
    ['1,024 characters', 'abcdefg '.repeat(128)],
  ])('of %s, every character counts', async (_, password) => {
    const { username } = await register(portal, { password })
    const shorter = [...password].slice(0, -1).join('')
    for (const wrong of [shorter, `${shorter}!`, `${password}!`]) {
      expect((await tryToLogOn(portal, username, wrong)).isIn).toBe(false)
    }
    expect((await tryToLogOn(portal, username, password)).isIn).toBe(true)
  })

  test('a password is normalised, and never trimmed', async () => {
    const { username } = await register(portal, { password: ' café au lait, please ' })
    expect((await tryToLogOn(portal, username, ' cafe\u0301 au lait, please ')).isIn).toBe(true)
    expect((await tryToLogOn(portal, username, 'café au lait, please')).isIn).toBe(false)
  })
})
