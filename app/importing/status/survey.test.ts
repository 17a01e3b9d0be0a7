import { beforeEach, expect, test } from 'vitest'
import { openSite } from '../../../test/support/sites.ts'
import { readUsersIn } from '../../../test/support/user-files.ts'

const read = (text, options = {}) => readUsersIn(text, options)
const statuses = (text, map) => read(text, { map }).drafts.map(({ status }) => status)
const fileOf = (column, cells) =>
  `username,${column}\n${cells.map((cell, index) => `u${index},"${cell}"`).join('\n')}`
const spellings = (name) => [
  name,
  name.toUpperCase(),
  name.replaceAll('_', ''),
  name.replaceAll('_', ' '),
  name.replace(/_(.)/g, (_, letter) => letter.toUpperCase()),
]
const YES = ['1', 'true', 'Yes', 't', 'WAHR']
const NO = ['0', 'FALSE', 'no', 'f']
const PAST = ['2020-01-02 03:04:05', '1600000000', '1600000000000', '23.11.2018', '01/02/2020']
const AHEAD = ['2124-01-01 00:00:00+00', '4000000000', '9999-12-31 23:59:59.9999999 +00:00']
const NEVER = ['', 'NULL', '0', '0000-00-00 00:00:00', '0001-01-01T00:00:00Z']

test.each([
  [
    'block blocked is_banned disabled is_disabled account_locked user_blocked deleted is_deleted inactive not_active suspended no_login gesperrt expired prohibit_login login_prohibited login_forbidden deny_login',
    [...NO, ''],
    [...YES, 'banned'],
  ],
  [
    'active is_active enabled activated can_login account_non_locked aktiv',
    YES,
    [...NO, 'inactive'],
  ],
  ['deleted_at locked_at banned_on deactivated_at suspended_since', NEVER, [...PAST, ...AHEAD]],
  [
    'banned_until suspended_till lockout_end locked_until ban_expires lockout_end_date_utc unlock_at',
    [...NEVER, ...PAST],
    [...AHEAD, 'infinity', '2026-06-15', '31.12.99'],
  ],
  ['expires_at valid_until account_expires expiry_date', [...NEVER, ...AHEAD], PAST],
  ['user_account_control', ['512', '66048', ''], ['514', '66050', '528', '0x202']],
  ['login_shell shell', ['/bin/bash', ''], ['/sbin/nologin', '/usr/bin/false']],
  ['samba_acct_flags', ['[U ]'], ['[DU ]']],
  ['activated_at', PAST, NEVER],
  [
    'status user_status account_status state account_state',
    ['active', 'Enabled'],
    ['suspended', 'BANNED', 'locked_out', 'deactivated', 'closed'],
  ],
  ['approved is_approved', YES, NO, 'pending'],
  ['status', ['active'], ['pending', 'pending_approval', 'unconfirmed'], 'pending'],
])('%s are read in any spelling', (names, open, shut, status = 'suspended') => {
  for (const name of names.split(' ').flatMap(spellings)) {
    expect(statuses(fileOf(name, [...open, ...shut])), name).toEqual([
      ...open.map(() => 'active'),
      ...shut.map(() => status),
    ])
  }
})

test.each([
  ['status', ['1', '0']],
  ['user_status', ['0', '0']],
  ['state', ['active', 'limbo']],
  ['state', ['limbo']],
  ['active', ['1', '']],
  ['active', ['1', '2']],
  ['ban', ['', 'active']],
  ['banned_until', ['', 'next week']],
  ['banned_until', ['', '01/12/2026']],
  ['ban_reason', ['', 'rude']],
  ['blocked_by_moderator', ['0', '1']],
  ['suspended_for_payment', ['0', '1']],
  ['status_code', ['1', '2']],
  ['expires', ['', '1970-01-01']],
  ['role', ['member', 'banned']],
  ['groups', ['staff', 'staff;banned']],
  ['groups', ['staff', 'Banned Users']],
  ['usergroup', ['staff', 'BannedUsers']],
  ['role', ['member', 'Banned Users']],
  ['role', ['member', 'spammer']],
  ['role', ['member', 'pending']],
  ['role_name', ['member', 'Users Awaiting Moderation']],
  ['account_type', ['free', 'closed']],
  ['membership', ['full', 'expired']],
  ['key_status', ['', 'banned']],
  ['userAccountControl', ['512', 'off']],
])('%s with %j stops the import, until it is settled', (name, cells) => {
  const file = fileOf(name, cells)
  expect(() => read(file)).toThrow(new RegExp(`"${name}".*(--map ${name}=ignore|--date-order)`))
  expect(statuses(file, { [name]: 'ignore' })).not.toContain('suspended')
})

test("an address beside it does not make an account's state a place", () => {
  const file = (state) => `username,country,state\na,DE,${state}`
  expect(statuses(file('Withdrawn'))).toEqual(['suspended'])
  for (const state of ['Blocked by admin', 'On Hold', 'Dismissed'])
    expect(() => read(file(state))).toThrow(`"${state}" on line 2`)
  expect(statuses(file('Baja California'))).toEqual(['active'])
})

test('--map gives a meaning to a column, or to one of its values', () => {
  const file = fileOf('status', ['1', '0'])
  expect(statuses(file, { status: 'active' })).toEqual(['active', 'suspended'])
  expect(statuses(file, { status: 'locked' })).toEqual(['suspended', 'active'])
  const map = { 'level:A': 'active', 'level:b': 'locked', 'level:': 'locked' }
  expect(statuses(fileOf('level', ['A', 'B', '']), map)).toEqual([
    'active',
    'suspended',
    'suspended',
  ])
})

test("Portico's own export raises no doubts", () => {
  const head = 'username,status,groups,must_change_password,password_changed_at,fields.blocked'
  const file = `${head}\n1,active,2019,false,,true\n0,pending,banned,false,,\nno,suspended,7,false,,`
  expect(statuses(file)).toEqual(['active', 'pending', 'suspended'])
})

test.each([
  '{"username":"a","app_metadata":{"blocked":true}}',
  '[{"username":"a","meta":{"security":{"flags":{"banned":1}}}}]',
  '[{"username":"a","deletedAt":{"$date":"2020-01-01T00:00:00Z"}}]',
  '[{"username":"a","bans":[{"until":"2999-01-01"}]}]',
  'username,raw_app_meta_data\na,"{""banned"":true}"',
  'username,banned,ban_reason\na,1,rude',
  'a:{SHA}qngPsD6msVqErVrH8uK2oY38uvI=:disabled=1',
  'uid,name,pass,mail,created,login,status\n1,a,,a@example.org,1600000000,1700000000,0',
  'username,user_password,user_type\na,,1',
])('%s is suspended', (file) => {
  expect(read(file).drafts).toMatchObject([{ username: 'a', status: 'suspended' }])
})

test.each([
  'username,LockoutEnabled,TwoFactorEnabled,last_active,newsletter\na,1,0,2020-01-01,disabled',
  'username,marital_status,password_expires,can_post\na,single,2020-01-01,0',
  'username,lock_version,blocked_users_count,rowLockVersion,numDeletedPosts\na,3,3,3,3',
  'username,role,groups,account_type\na,Bank Staff,Registered Users,premium',
  'username,state\na,OK\nb,Texas',
  'username,city,state\na,Ulm,Bayern',
  'user_login,user_pass,user_status\na,,0',
])('%s shuts nobody out', (file) => {
  expect(new Set(statuses(file))).toEqual(new Set(['active']))
})

const { accounts } = await openSite({
  config: { fields: { status: { label: 'Status' }, banned: { label: 'Out', type: 'checkbox' } } },
})
beforeEach(async () => {
  for (const user of await accounts.list()) await accounts.delete(user)
})

test('a column with the name of a profile field fills it, and still shuts the account', async () => {
  await accounts.import(
    Buffer.from('username,status,banned\na,suspended,0\nb,active,1\nc,active,0'),
  )
  expect(await accounts.list()).toMatchObject([
    { status: 'suspended', fields: { status: 'suspended' } },
    { status: 'suspended', fields: { banned: true } },
    { status: 'active' },
  ])
})

test("a profile field's other values pass only once --map leads to it", async () => {
  const file = Buffer.from('username,status\na,gold\nb,banned')
  expect((await accounts.import(file, { skipInvalid: true })).errors.file[0]).toContain('"gold"')
  expect(await accounts.count()).toBe(0)
  await accounts.import(file, { map: { status: 'status' } })
  expect(await accounts.list()).toMatchObject([
    { status: 'active', fields: { status: 'gold' } },
    { status: 'suspended' },
  ])
})
