import { getTableConfig } from 'drizzle-orm/pg-core'
import { expect, test } from 'vitest'
import { openSite, script } from '../../test/support/sites.ts'
import { passkeysAreOn } from '../features/passkeys/settings.ts'
import { SiteUrl } from '../shared/site-url.ts'
import { tables } from './registry.ts'

test('a feature that is switched off leaves no action, link or script', async () => {
  const portal = await openSite({
    config: {
      totp: false,
      passkeys: false,
      apiTokens: false,
      impersonation: false,
      languages: { offered: [] },
    },
    files: { 'actions/api.ts': script('this.json(1)', 'static bearerAuth = true') },
  })
  const admin = await portal.logon('ada', { groups: ['admin'] })
  const actions = `account/security account/totp account/passkeys account/tokens account/providers
    account/unimpersonate admin/users/impersonate logon/code logon/passkey logon/provider logon/return logon/link /oidc/x`
  for (const action of actions.split(/\s+/))
    expect([action, (await admin.fetch(action)).status]).toEqual([action, 404])
  const { body } = await portal.client().open('logon')
  expect(body + (await admin.open('profile')).body).not.toMatch(
    /<script(?![^>]*forms\.js)|passkey|Security|Language|action=logon\//,
  )
  expect(
    (await portal.accounts.apiTokens.create(await admin.user(), { name: 'x', days: 1 })).ok,
  ).toBe(false)
})

test.each([
  ['https://example.org/portal', true],
  ['http://localhost:3000', true],
  ['http://club.localhost', true],
  ['http://intranet', false],
  ['http://127.0.0.1:3000', false],
  ['https://192.0.2.1', false],
  ['https://[::1]', false],
])('passkeys at %s: %s', (url, areAllowed) => {
  expect(passkeysAreOn({ passkeys: true }, new SiteUrl(new URL(url)))).toBe(areAllowed)
})

test('a narrowed site keeps what a required app needs, for an account without a password too', async () => {
  const destinations = { refused: 'https://example.org/', afterLogoff: 'home' }
  const portal = await openSite({
    config: { actions: ['home'], destinations, totp: { requiredFor: () => true } },
  })
  const asked = await (await portal.logon('ann')).open('home')
  expect([asked.action, (await asked.submit('Log on again')).status]).toEqual(['confirm', 303])
})

test("the subjects' tables say what the migrations made", async () => {
  const { db } = await openSite()
  const made =
    await db.execute(`select table_name || '.' || column_name || ' ' || data_type || ' ' || is_nullable as line
    from information_schema.columns where table_schema = 'portico'`)
  const declared = tables
    .map(getTableConfig)
    .flatMap(({ name, columns }) =>
      columns.map(
        (column) =>
          `${name}.${column.name} ${column.getSQLType().replace(/.*\[\]/, 'ARRAY')} ${column.notNull ? 'NO' : 'YES'}`,
      ),
    )
  expect(made.map(({ line }) => line).sort()).toEqual(declared.sort())
})
