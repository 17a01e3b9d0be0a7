// People click twice, keep two tabs, and take another road than the one offered.
import { verified } from 'portico'
import { describe, expect, test } from 'vitest'
import {
  isLoggedOn,
  NEW_PASSWORD,
  PASSWORD,
  register,
  resetLink,
  setPassword,
  tryToLogOn,
} from '../test/support/people.ts'
import { control, openSite } from '../test/support/sites.ts'

const fields = {
  surname: { label: 'Surname' },
  city: { label: 'City' },
  boat: { label: 'Boat', type: 'select', options: ['skiff'] },
  fee: { label: 'Fee', adminOnly: true },
}
const portal = await openSite({
  config: { fields, registration: { mode: 'approve' } },
  files: {
    'controls/invite.ts': control(
      `this.json(await this.accounts.invitations.send(this.input.get('to')))`,
    ),
  },
})
const { accounts } = portal
const admin = await portal.logon('ada', { groups: ['admin', 'crew', 'staff'] })

describe('a form that has been open for a while', () => {
  const openFor = async (name) => {
    const user = await (
      await portal.logon(name, { groups: ['crew'], fields: { city: 'Oslo' } })
    ).user()
    return { user, page: await admin.open('admin/users/edit', { id: user.id }) }
  }

  test('writes only what was edited', async () => {
    const { user, page } = await openFor('bo')
    await accounts.update(user, {
      groups: [],
      email: 'new@example.org',
      mustChangePassword: true,
      fields: { city: 'Bodø' },
    })
    expect((await page.submit('Save user', { Surname: 'Berg', staff: true })).status).toBe(200)
    expect(await accounts.find(user.id)).toMatchObject({
      email: 'new@example.org',
      emailVerified: false,
      mustChangePassword: true,
      groups: ['staff'],
      fields: { surname: 'Berg', city: 'Bodø' },
    })
  })

  test('shows a clash with what was typed kept, and writes it when it is saved again', async () => {
    const { user, page } = await openFor('cy')
    await accounts.update(user, { groups: [], fields: { city: 'Bodø' } })
    const clash = await page.submit('Save user', { City: 'Alta', Surname: 'Berg' })
    expect([clash.errors, clash.value('City')]).toEqual([
      { city: [expect.stringContaining('"Bodø"')] },
      'Alta',
    ])
    expect((await accounts.find(user.id)).fields).toMatchObject({ city: 'Bodø', surname: null })
    await clash.submit('Save user')
    expect(await accounts.find(user.id)).toMatchObject({
      groups: [],
      fields: { city: 'Alta', surname: 'Berg' },
    })
  })

  test('shows a clash that arose while another message was read, and takes a return to the first value', async () => {
    const { user, page } = await openFor('cal')
    await accounts.update(user, { fields: { city: 'Bodø' } })
    const rejected = await page.submit('Save user', { Email: 'no address' })
    const clash = await rejected.submit('Save user', { Email: user.email, City: 'Alta' })
    expect(Object.keys(clash.errors)).toEqual(['city'])
    await clash.submit('Save user', { City: 'Oslo' })
    expect((await accounts.find(user.id)).fields.city).toBe('Oslo')
  })

  test('leaves alone what its controls cannot hold', async () => {
    const { user } = await openFor('cat')
    await portal.db.execute(
      `update portico.users set fields = '{"boat": "gone", "city": "Oslo\\nNorway"}' where id = ${user.id}`,
    )
    const page = await admin.open('admin/users/edit', { id: user.id })
    await page.submit('Save user', { Surname: 'Berg', City: 'OsloNorway' })
    const [{ fields }] = await portal.db.execute(
      `select fields from portico.users where id = ${user.id}`,
    )
    expect(fields).toEqual({ surname: 'Berg', boat: 'gone', city: 'Oslo\nNorway' })
  })

  test('does not confirm an address that it never showed', async () => {
    const { user } = await accounts.create({ username: 'di', email: 'di@example.org' })
    const page = await admin.open('admin/users/edit', { id: user.id })
    await accounts.update(user, { email: 'else@example.org' })
    expect((await page.submit('Save user', { _verified: true })).errors).toHaveProperty('email')
    expect((await accounts.find(user.id)).emailVerified).toBe(false)
  })

  test("is the same on a member's own profile, which holds nothing admin-only", async () => {
    const member = await portal.logon('ed', { fields: { fee: 'waived' } })
    const page = await member.open('profile')
    expect(page.body).not.toContain('waived')
    await accounts.update(await member.user(), {
      email: 'ed2@example.org',
      fields: { city: 'Bodø' },
    })
    expect((await page.submit('Save profile', { Surname: 'Berg' })).status).toBe(200)
    expect(await member.user()).toMatchObject({
      email: 'ed2@example.org',
      pendingEmail: null,
      fields: { city: 'Bodø', surname: 'Berg' },
    })
  })
})

test('an account that is suspended while it waits, and unsuspended, waits again', async () => {
  const { username } = await register(portal)
  const { id } = await accounts.find(username)
  for (const intent of ['suspend', 'suspend'])
    await admin.post('admin/users/act', { intent }, { id })
  const page = await admin.post('admin/users/act', { intent: 'unsuspend' }, { id })
  expect(page.messages).toEqual([`${username} is waiting for approval.`])
  expect((await tryToLogOn(portal, username)).isIn).toBe(false)
  const { user } = await accounts.approve(await accounts.find(id))
  await accounts.suspend(user)
  expect((await accounts.unsuspend(user)).user.status).toBe('active')
})

describe('somebody who is invited, and registers without the link', () => {
  const invited = async (email) => {
    await accounts.invitations.send(email, ['staff'])
    const [{ link }] = await portal.mail(email)
    const person = await register(portal, { email })
    expect(await accounts.find(email)).toMatchObject({ status: 'pending', groups: [] })
    return { ...person, link }
  }
  const ACCEPTED = { status: 'active', emailVerified: true, groups: ['staff'] }

  test.each([0, 1])('gets what it gives by opening mail %i', async (index) => {
    const { client, email } = await invited(`road${index}@example.org`)
    const page = await client.open((await portal.mail(email))[index].link)
    expect((await page.submit('Confirm email', { Password: 'not it' })).status).toBe(422)
    await page.submit('Confirm email', { Password: PASSWORD })
    expect(await accounts.find(email)).toMatchObject(ACCEPTED)
    expect(await accounts.invitations.list()).not.toContainEqual(expect.objectContaining({ email }))
  })

  test('or by a reset, but not once it has expired', async () => {
    const [prompt, tardy] = [
      await invited('prompt@example.org'),
      await invited('tardy@example.org'),
    ]
    await setPassword(await prompt.client.open(await resetLink(portal, prompt)))
    expect(await accounts.find(prompt.email)).toMatchObject(ACCEPTED)
    await portal.db.execute(
      `update portico.links set expires_at = '2000-01-01' where purpose = 'invite'`,
    )
    await setPassword(await tardy.client.open(await resetLink(portal, tardy)))
    expect(await accounts.find(tardy.email)).toMatchObject({ status: 'pending', groups: [] })
  })

  test('does not get back a group that was taken away', async () => {
    const { client, email, link } = await invited('demoted@example.org')
    const { user } = await accounts.approve(await accounts.find(email))
    await accounts.update(user, { groups: ['staff'] })
    await accounts.update(user, { groups: [] })
    expect(
      await accounts.findLink('verify', new URL(link).searchParams.get('token')),
    ).toBeUndefined()
    await setPassword(await client.open(await resetLink(portal, { ...user, email })))
    expect(await accounts.find(email)).toMatchObject({ emailVerified: true, groups: [] })
  })

  test("a member who opens somebody else's invitation is told so, and gains nothing", async () => {
    await accounts.invitations.send('theirs@example.org', ['staff'])
    const member = await portal.logon('flo')
    const page = await member.open((await portal.mail('theirs@example.org'))[0].link)
    expect(page.messages).toEqual([expect.stringContaining('is for theirs@example.org')])
    expect((await member.user()).groups).toEqual([])
  })
})

test("a member's invitations are throttled, to one address and in all", async () => {
  const member = await portal.logon('gil')
  const invite = async (to) => (await member.post('invite', { to })).status
  for (let count = 0; count < 12; count++) await invite('pestered@example.org')
  expect(await portal.mail('pestered@example.org')).toHaveLength(5)
  const statuses = []
  for (let count = 0; count < 16; count++) statuses.push(await invite(`guest${count}@example.org`))
  expect(statuses).toEqual([...Array(15).fill(200), 429])
})

test('an authenticator code that is sent twice at once logs on, and is spent soon after', async () => {
  await portal.logon('hal', { password: PASSWORD, totp: true })
  const { client } = await tryToLogOn(portal, 'hal')
  const code = await portal.totpCode('hal')
  // A browser never sees the answer to the first click.
  const [first, second, late] = [1, 2, 3].map(() => portal.client())
  for (const each of [first, second, late])
    for (const [name, value] of client.cookies) each.cookies.set(name, value)
  await Promise.all([first, second].map((each) => each.post('logon/code', { code })))
  portal.advance(11)
  await late.post('logon/code', { code })
  expect(await Promise.all([first, second, late].map(isLoggedOn))).toEqual([true, true, false])
})

test.each([
  ['/?action=logoff', 'home'],
  ['/?x=1&action=logof%66', 'home'],
  ['/?action=confirm&next=%2F%3Faction%3Dlogoff', 'home'],
  ['/?action=logon/return&provider=x', 'home'],
  ['/oidc/acme?code=1', 'home'],
  ['/?action=confirm&next=%2F%3Faction%3Dprofile', 'profile'],
])('next=%s leads to %s after a logon', async (next, action) => {
  await portal.logon('ivy', { password: PASSWORD })
  const page = await portal.client().post('logon', { username: 'ivy', password: PASSWORD, next })
  expect([page.action, page.status]).toEqual([action, 200])
})

test('a way back that is too long for a header is left out', async () => {
  const response = await portal.client().fetch(`?action=profile&q=${'é'.repeat(400)}`)
  expect(response.headers.get('location')).toBe('/?action=logon')
})

test.each([
  ['ødegård', ['jo']],
  ['ØDEGÅRD tromsø', ['jo']],
  ['kim strauß', ['kim']],
  ["O'NEIL (jr.)", ['kim']],
  ['STRAUSS, kim', ['kim']],
  ['o’neil', ['kim']],
  ['ΟΔΥΣΣΕΑΣ zoë "Bo"', ['li']],
  ['surname', []],
  ['[', []],
])('an administrator who searches for %s finds %j', async (q, names) => {
  await portal.logon('jo', { fields: { surname: 'Ødegård', city: 'Tromsø' } })
  await portal.logon('kim', { fields: { surname: 'Strauß', city: "O'Neil (Jr.)" } })
  await portal.logon('li', { fields: { surname: 'οδυσσεας', city: 'Zoe\u0308 "Bo"' } })
  expect((await admin.open('admin/users', { q })).texts('tbody a')).toEqual(names)
  expect(await accounts.list({ search: q })).toEqual([])
})

test.each([
  ['must be changed', { mustChangePassword: true }, 0],
  ['has expired', {}, 86_400],
])(
  'a password that %s is, on a site that has narrowed changepw out',
  async (_, account, seconds) => {
    const site = await openSite({
      config: { actions: ['home', 'logon', 'admin'], passwords: { expiryDays: 1 } },
    })
    await site.accounts.create({ username: 'lu', password: PASSWORD, ...account })
    site.advance(seconds)
    const { client, page } = await tryToLogOn(site, 'lu')
    expect([page.action, (await client.open('home')).action]).toEqual(['changepw', 'changepw'])
    const changed = await page.submit('Change password', {
      current_password: PASSWORD,
      password: NEW_PASSWORD,
      password_confirm: NEW_PASSWORD,
    })
    expect([changed.action, (await client.open('changepw')).status]).toEqual(['home', 404])
  },
)

test('whoever must confirm an address can correct it, and whoever meets a condition goes on', async () => {
  const conditions = [
    { isMet: ({ user }) => user.fields.city !== null, divert: 'profile' },
    { isMet: verified, divert: 'verify' },
  ]
  const site = await openSite({ config: { fields, conditions } })
  const member = await site.logon('max', { emailVerified: false })
  const page = await (await member.open('account/sessions')).submit('Save profile', {
    City: 'Oslo',
  })
  expect([page.action, page.url.searchParams.get('next')]).toEqual([
    'verify',
    '/?action=account/sessions',
  ])
  expect((await page.click('See your address, or ask for a new link')).action).toBe('profile')
})
