import { grantAll, group } from 'portico'
import { describe, expect, test } from 'vitest'
import {
  changePassword,
  NEW_PASSWORD,
  PASSWORD,
  register,
  tryToLogOn,
  tryToRegister,
} from '../../test/support/people.ts'
import { control, openSite, PUBLIC, script } from '../../test/support/sites.ts'

const gated = (gate) =>
  script(
    `this.out.write('inside')`,
    `static access = ${gate.replace(/\b(group|user|network|can|any|all)\(|\bverified/g, 'portico.$&')}`,
  )
const answers = {
  read: () => ({ grant: 'open to all' }),
  contested: () => ({ grant: 'first' }),
  throws: () => JSON.parse('{'),
  promised: async () => ({ grant: 'too late' }),
  truthy: () => true,
  own: ({ user, resource }) =>
    resource === user.id ? { grant: 'theirs' } : { abstain: 'not theirs' },
}
const tableRule = (question) => answers[question.action]?.(question)
const strictRule = ({ action }) =>
  action === 'contested' ? { deny: 'never on Sundays' } : undefined
const generousRule = ({ action }) =>
  ['throws', 'promised', 'truthy'].includes(action) ? { grant: 'why not' } : undefined

const portal = await openSite({
  mode: 'development',
  env: { TRUSTED_PROXIES: '10.9.9.9' },
  config: { rules: [tableRule, strictRule, generousRule] },
  files: {
    'actions/editors.ts': gated(`group('Editors', 'admin')`),
    'actions/first.ts': gated('user(0, 1)'),
    'actions/inside.ts': gated(`network('10.0.0.0/8', 'fd00::/8')`),
    'actions/confirmed.ts': gated('verified'),
    'actions/either.ts': gated(`any(group('editors'), all(verified, can('contested')))`),
    'actions/both.ts': gated(`all(members, can('read'))`),
    'actions/detour.ts': gated(
      `all(members, ({ user, redirect }) => user.id === 1 || redirect('profile'))`,
    ),
    'actions/eager.ts': gated('async () => true'),
    'actions/shown.ts': script(`this.render('shown')`, PUBLIC),
    'templates/shown.html': `<%= can('own', 1) ? 'may' : 'may not' %>.`,
    'controls/ask.ts': control(
      `this.authorize(this.input.get('what'), 1); this.json('done')`,
      PUBLIC,
    ),
  },
})
const edda = await portal.logon('edda', { groups: ['editors'] })
const una = await portal.logon('una', { emailVerified: false })
const statusOf = async (client, action) => (await client.fetch(action)).status

test.each([
  ['editors', [303, 403, 200]],
  ['first', [303, 403, 200]],
  ['inside', [303, 403, 403]],
  ['confirmed', [303, 403, 200]],
  ['either', [303, 403, 200]],
  ['both', [303, 200, 200]],
  ['eager', [303, 403, 403]],
])('%s answers a visitor, a member and an editor with %j', async (action, statuses) => {
  expect(
    await Promise.all([portal.client(), una, edda].map((client) => statusOf(client, action))),
  ).toEqual(statuses)
})

test.each([
  ['10.1.2.3', {}, 200],
  ['::ffff:10.1.2.3', {}, 200],
  ['fd00::1', {}, 200],
  ['192.0.2.1', { 'x-forwarded-for': '10.1.2.3' }, 303],
  ['10.1.2.3', { 'x-forwarded-for': '192.0.2.1' }, 303],
  ['10.9.9.9', { 'x-forwarded-for': '192.0.2.1' }, 303],
  ['10.9.9.9', { 'x-forwarded-for': '10.1.2.3' }, 200],
])('the network gate answers %s with %j by %i', async (address, headers, status) => {
  expect(await statusOf(portal.client({ address, headers }), 'inside')).toBe(status)
})

test('a gate can redirect instead of refusing', async () => {
  expect((await una.open('detour')).redirects).toEqual([
    '/?action=profile&next=%2F%3Faction%3Ddetour',
  ])
  expect((await portal.client().open('detour')).action).toBe('logon')
})

test('a change of group bites on the very next request', async () => {
  await portal.accounts.groups.join('editors', await una.user())
  expect(await statusOf(una, 'editors')).toBe(200)
  await portal.accounts.groups.leave('editors', await una.user())
  expect(await statusOf(una, 'editors')).toBe(403)
})

describe('rules', () => {
  test.each([
    ['contested', 'The rule strictRule denied "contested": never on Sundays.'],
    ['unheard', 'No rule grants "unheard".'],
    ['own', 'The rule tableRule abstained: not theirs.'],
    ['throws', 'The rule tableRule denied "throws"'],
    ['promised', 'rules must be synchronous'],
    ['truthy', 'it must return { grant }'],
  ])('%s is refused, and development says why', async (what, why) => {
    const page = await una.post('ask', { what })
    expect(page.status).toBe(403)
    expect(page.text).toContain(why)
  })

  test('a grant lets it through, in actions and in templates', async () => {
    expect((await edda.post('ask', { what: 'own' })).body).toBe('"done"')
    expect((await edda.open('shown')).text).toContain('may.')
    expect((await una.open('shown')).text).toContain('may not.')
  })

  test('development names the gate that refused', async () => {
    expect((await una.open('either')).text).toContain('The gate verified refused una.')
  })
})

describe('site-wide', async () => {
  const site = await openSite({
    files: {
      'actions/terms.ts': script(''),
      'controls/terms.ts': control(
        `await this.accounts.update(this.user, { fields: { agreed: true } }); this.redirectOnward()`,
      ),
      'actions/staff.ts': gated(`group('staff')`),
    },
    config: {
      rules: [grantAll, strictRule],
      fields: { agreed: { label: 'Agreed', type: 'checkbox' } },
      passwords: { expiryDays: 90 },
      conditions: [
        { isMet: ({ user }) => !user.username.startsWith('guest'), refuse: 'No guests today.' },
        { isMet: ({ user }) => user.fields.agreed, divert: 'terms', except: ['account/delete'] },
      ],
      destinations: {
        landing: [
          { when: group('admin'), to: 'admin' },
          { when: group('admin', 'staff'), to: 'staff' },
        ],
      },
    },
  })
  const make = (username, more) =>
    site.accounts.create({ username, password: PASSWORD, fields: { agreed: true }, ...more })

  test('grantAll warns and yields to a denial, and production gives no reasons', async () => {
    const { client } = await register(site, { agreed: true })
    const user = await client.user()
    expect([site.accounts.can(user, 'anything'), site.accounts.can(user, 'contested')]).toEqual([
      true,
      false,
    ])
    expect(site.log.join()).toContain('grantAll')
    expect((await client.open('staff')).text).not.toContain('gate')
  })

  test('a condition refuses a logon, after registering too', async () => {
    const { page } = await tryToRegister(site, { username: 'guest1' })
    expect([page.action, page.messages.at(-1)]).toEqual(['logon', 'No guests today.'])
    const again = await tryToLogOn(site, 'guest1')
    expect([again.page.status, again.page.messages, again.isIn]).toEqual([
      422,
      ['No guests today.'],
      false,
    ])
  })

  test('a condition diverts a member, forms included, until it is met', async () => {
    const { client, page } = await register(site)
    expect(page.action).toBe('terms')
    expect((await client.post('profile', { agreed: true })).action).toBe('terms')
    for (const open of ['logoff', 'account/delete'])
      expect((await client.open(open)).action).toBe(open)
    const terms = await client.open('changepw')
    expect((await client.post(terms.url.href)).action).toBe('changepw')
  })

  test('the first landing rule that fits chooses the page, from the front page too', async () => {
    for (const [groups, action] of [
      [['admin'], 'admin'],
      [['staff'], 'staff'],
      [[], 'home'],
    ]) {
      await make(`to-${action}`, { groups })
      const form = await site.client().open('/')
      expect(
        (await form.submit('Log on', { username: `to-${action}`, password: PASSWORD })).action,
      ).toBe(action)
    }
  })

  test('a password that must be changed, or has expired, comes first and cannot be kept', async () => {
    await make('forced', { mustChangePassword: true })
    const { client, page } = await tryToLogOn(site, 'forced')
    expect([page.action, page.messages]).toEqual([
      'changepw',
      ['Please choose a new password to go on.'],
    ])
    expect((await changePassword(client, PASSWORD, PASSWORD)).status).toBe(422)
    expect((await changePassword(client)).action).toBe('home')
    site.advance(89 * 86_400)
    expect((await tryToLogOn(site, 'forced', NEW_PASSWORD)).page.action).toBe('home')
    site.advance(86_400)
    expect((await tryToLogOn(site, 'forced', NEW_PASSWORD)).page.action).toBe('changepw')
  })
})
