import { readdirSync } from 'node:fs'
import { sql } from 'drizzle-orm'
import { expect, test } from 'vitest'
import { isLoggedOn, PASSWORD, setPassword, tryToLogOn } from '../test/support/people.ts'
import { openSite } from '../test/support/sites.ts'

const portal = await openSite({
  config: {
    apiTokens: true,
    logonLinks: true,
    teams: true,
    jobs: { folder: 'app/jobs' },
    providers: {
      acme: { label: 'Acme', issuer: 'http://localhost', clientId: 'x', clientSecret: 'x' },
    },
    fields: {
      city: { label: 'City', required: true },
      paid: { label: 'Paid', type: 'checkbox', adminOnly: true },
    },
  },
})
const ada = await portal.logon('ada', { groups: ['admin'] })
const pageOf = async (name) =>
  ada.open('admin/users/edit', { id: (await portal.accounts.find(name)).id })

// What a bare request gets as a visitor, a member and an administrator: first by GET, then by POST.
// "logon" is a redirect to it, and "on" any other redirect.
const ADMIN_PAGE = 'logon 403 200 | 405 405 405'
const ADMIN_FORM = 'logon 403 200 | logon 403 422'
const ADMIN_RECORD = 'logon 403 404 | logon 403 404'
const SENSITIVE = 'logon 200 200 | logon on on'
const ALWAYS_SENSITIVE = 'logon on on | logon on on'
const EXPECTED = {
  home: 'logon 200 200 | 405 405 405',
  logon: '200 on on | 422 on on',
  logoff: '200 200 200 | logon logon logon',
  register: '200 on on | 422 on on',
  profile: 'logon 200 200 | logon on on',
  changepw: 'logon 200 200 | logon 422 422',
  emailpw: '200 200 200 | 422 422 422',
  resetpw: '200 200 200 | 422 422 422',
  verify: '200 200 200 | 422 422 422',
  setup: '404 404 404 | 404 404 404',
  confirm: SENSITIVE,
  'account/sessions': SENSITIVE,
  'account/teams': 'logon 200 200 | logon 422 422',
  'account/teams/delete': 'logon 404 404 | logon on on',
  'account/teams/remove': 'logon 404 404 | logon 404 404',
  'account/teams/show': 'logon 404 404 | logon 404 404',
  'account/export': SENSITIVE,
  'account/delete': SENSITIVE,
  'account/history': 'logon 200 200 | 405 405 405',
  'account/security': 'logon 200 200 | 405 405 405',
  'account/totp': ALWAYS_SENSITIVE,
  'account/passkeys': ALWAYS_SENSITIVE,
  'account/tokens': ALWAYS_SENSITIVE,
  'account/providers': SENSITIVE,
  'account/unimpersonate': '405 405 405 | logon on on',
  'logon/code': 'logon on on | logon on on',
  'logon/link': '200 on on | 422 on on',
  'logon/passkey': '405 405 405 | logon on on',
  'logon/provider': '405 405 405 | logon on on',
  'logon/return': 'logon on on | 405 405 405',
  'admin/users/impersonate': 'logon 403 404 | logon 403 on',
  'admin/users/clear-totp': 'logon 403 404 | logon 403 on',
  admin: ADMIN_PAGE,
  'admin/users': ADMIN_PAGE,
  'admin/audit': ADMIN_PAGE,
  'admin/users/new': ADMIN_FORM,
  'admin/users/import': ADMIN_FORM,
  'admin/groups': ADMIN_FORM,
  'admin/invitations': ADMIN_FORM,
  'admin/approvals': ADMIN_FORM,
  'admin/mail': ADMIN_FORM,
  'admin/jobs': ADMIN_FORM,
  'admin/teams': ADMIN_FORM,
  'admin/users/edit': ADMIN_RECORD,
  'admin/users/delete': ADMIN_RECORD,
  'admin/groups/delete': ADMIN_RECORD,
  'admin/users/act': '405 405 405 | logon 403 404',
}

test('every built-in action answers each kind of user as the table says', async () => {
  const files = ['actions', 'controls'].flatMap((folder) =>
    readdirSync(new URL(`../${folder}`, import.meta.url), { recursive: true }),
  )
  const names = new Set(
    files.filter((file) => /(?<!\.test)\.ts$/.test(file)).map((file) => file.slice(0, -3)),
  )
  const row = async (visit) => {
    const clients = [portal.client(), await portal.logon('member'), await portal.logon('ada')]
    const pages = await Promise.all(clients.map(visit))
    return pages
      .map(({ redirects: [to], status }) =>
        to ? (/action=logon/.test(to) ? 'logon' : 'on') : status,
      )
      .join(' ')
  }
  const actual = {}
  for (const name of names)
    actual[name] =
      `${await row((client) => client.open(name))} | ${await row((client) => client.post(name))}`
  expect(actual).toEqual(EXPECTED)
})

test('a new user without a password is mailed a link, and one with a password must change it', async () => {
  const form = await ada.open('admin/users/new')
  await form.submit('Create user', {
    'User name': 'linked',
    Email: 'linked@example.org',
    Paid: true,
  })
  await setPassword(
    await portal.client().open((await portal.mail('linked@example.org'))[0].link),
    PASSWORD,
  )
  expect((await (await tryToLogOn(portal, 'linked')).client.user()).fields.paid).toBe(true)
  await form.submit('Create user', { 'User name': 'given', 'First password': PASSWORD })
  expect((await tryToLogOn(portal, 'given')).page.action).toBe('changepw')
})

test('a user is edited, admin-only fields and groups too, and each change is logged', async () => {
  await (await ada.open('admin/groups')).submit('Add group', { 'New group': 'Crew' })
  await portal.logon('tom', { fields: { paid: true } })
  await (await pageOf('tom')).submit('Save user', {
    'User name': 'Thomas',
    Paid: false,
    crew: true,
  })
  const tom = await portal.accounts.find('thomas')
  expect(tom).toMatchObject({ fields: { paid: false }, groups: ['crew'], emailVerified: true })
  const entries = await portal.audit.list({ subjectId: tom.id, limit: 3 })
  expect(entries.map(({ event, actorName }) => `${actorName} ${event}`)).toEqual([
    'ada group.join',
    'ada account.update',
    'ada account.rename',
  ])
  expect(
    (await ada.open('admin/audit', { user: 'thomas', event: 'group.join' })).texts('tbody tr'),
  ).toEqual([expect.stringContaining('group: crew')])

  await (await (await ada.open('admin/groups')).click('Remove')).submit('Remove')
  expect((await portal.accounts.find('thomas')).groups).toEqual([])
})

test('the buttons end sessions, send a link, suspend and delete', async () => {
  const first = await portal.logon('una')
  await (await pageOf('una')).submit('End all sessions')
  expect(await isLoggedOn(first)).toBe(false)
  await (await pageOf('una')).submit('Send a reset link')
  expect(await portal.mail('una@example.org')).toHaveLength(1)
  const suspended = await (await pageOf('una')).submit('Suspend')
  expect((await ada.open('admin/users', { status: 'suspended' })).texts('tbody a')).toEqual(['una'])
  const question = await (await suspended.submit('Unsuspend')).click('Delete')
  expect((await portal.accounts.find('una')).status).toBe('active')
  await question.submit('Delete')
  expect(await portal.accounts.find('una')).toBeUndefined()
})

test('the last administrator is told why not', async () => {
  const page = await pageOf('ada')
  for (const refused of [
    await page.submit('Suspend'),
    await page.submit('Save user', { admin: false }),
    await (await page.click('Delete')).submit('Delete'),
  ]) {
    expect(refused.messages).toEqual(['ada is the last administrator. Appoint another first.'])
  }
})

test('users are searched and paged, and the overview charts their days', async () => {
  for (let index = 10; index < 40; index++)
    await portal.accounts.create({ username: `<rower>${index}` })
  const found = await (await ada.open('admin/users')).submit('Search', { 'Name or email': 'ROWER' })
  expect(found.texts('tbody a')).toHaveLength(25)
  expect((await found.click('Next')).texts('tbody a').at(-1)).toBe('<rower>39')
  portal.advance(86_400)
  const bars = (await (await portal.logon('ada')).open('admin')).texts('figure:first-child rect')
  expect(bars).toHaveLength(30)
  expect(bars.slice(-2).map((bar) => Number(/\d+$/.exec(bar)))).toEqual([
    await portal.audit.count({ event: 'account.create' }),
    0,
  ])
})

test('the outbox retries a failed mail, and never shows its link', async () => {
  const admin = await portal.logon('ada')
  await portal.db.transaction(async () => {
    await portal.accounts.invitations.send('bounced@example.org')
    await portal.db.execute(
      sql`update portico.outbox set status = 'failed', last_error = '550 No' where recipient = 'bounced@example.org'`,
    )
  })
  const page = await admin.open('admin/mail', { status: 'failed' })
  expect(page.text).toContain('550 No')
  await page.submit('Retry')
  const [{ link }] = await portal.mail('bounced@example.org')
  expect(page.body + (await admin.open('admin/mail')).body).not.toContain(link.slice(-43))
  expect((await page.submit('Retry')).status).toBe(422)
})
