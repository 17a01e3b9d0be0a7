import { expect, test } from 'vitest'
import { register, tryToLogOn } from '../../../test/support/people.ts'
import { control, openSite, PUBLIC, script } from '../../../test/support/sites.ts'
import { builtInTexts } from '../../../test/support/texts.ts'

const portal = await openSite({
  config: { languages: { default: 'es' }, timeZone: 'Europe/Berlin' },
  files: {
    'languages/en.json': '\ufeff{ "Log on": "Sign in" }',
    'languages/de.json':
      '{ "Password": "Kennwort", "Note saved.": "Notiz gespeichert.", "Log on": "" }',
    'languages/de-CH.json': '{ "Log on": "Einloggen" }',
    'languages/ar.json': '{}',
    'languages/pl.json': JSON.stringify({
      '{count} boats': { one: '{count} łódź', few: '{count} łodzie', other: '{count} łodzi' },
    }),
    'actions/write.ts': script(
      `const { date, dateTime, number, duration } = this.language
      this.json([[1, 3, 12345].map((count) => this.t('{count} boats', { count })), date('2030-03-01'), dateTime(new Date('2030-03-01T23:30Z')), number(1234.5), duration(7200)])`,
      PUBLIC,
    ),
    'controls/note.ts': control(`this.flash('Note saved.'); this.redirect('home')`),
  },
})
const speaking = (header, site = portal) =>
  site.client({ headers: header ? { 'accept-language': header } : {} })
const tagOf = ({ body }) => /<html lang="([^"]*)"/.exec(body)[1]
const lastSubject = async (to) => (await portal.mail(to)).at(-1).subject

test.each([
  ['fr-CA,fr;q=0.9,en;q=0.8', 'fr'],
  ['ja, en;q=0.2, de-AT;q=0.7', 'de'],
  ['DE-ch', 'de-CH'],
  ['fr;q=0, en', 'en'],
  ['ja', 'es'],
  ['*', 'es'],
  ['__proto__;q=x,,;', 'es'],
  [undefined, 'es'],
])('a browser that asks for %s gets %s', async (header, tag) => {
  expect(tagOf(await speaking(header).open('nope'))).toBe(tag)
})

test('a site rewords any text, a region falls back to its language, and the rest is English', async () => {
  const wordsIn = async (header) => {
    const page = await speaking(header).open('logon')
    return [page.texts('h1')[0], page.texts('label')[1]]
  }
  expect(await Promise.all(['en', 'de', 'de-CH', 'pl'].map(wordsIn))).toEqual([
    ['Sign in', 'Password'],
    ['Anmelden', 'Kennwort'],
    ['Einloggen', 'Kennwort'],
    ['Sign in', 'Password'],
  ])
  const polish = await portal.logon('pola', { groups: ['admin'] })
  await polish.post('profile', { language: 'pl' })
  const { id } = await (await portal.logon('other')).user()
  expect((await polish.post('admin/users/act', { intent: 'logoff' }, { id })).messages).toEqual([
    '1 session has ended.',
  ])
  expect((await speaking('ar').open('logon')).body).toContain('dir="rtl"')
})

test('plurals, dates and numbers follow the language', async () => {
  const written = async (header) => JSON.parse((await speaking(header).open('write')).body)
  expect((await written('pl'))[0]).toEqual(['1 łódź', '3 łodzie', '12\u00a0345 łodzi'])
  expect((await written('de')).slice(1)).toEqual([
    '1. März 2030',
    '2. März 2030, 00:30 MEZ',
    '1.234,5',
    '2 Stunden',
  ])
})

test("a member's setting wins over their browser, at once, until they take it back", async () => {
  const { client } = await register(portal, {}, speaking('fr'))
  expect((await client.post('profile', { language: 'de' })).messages).toEqual([
    'Ihr Profil wurde gespeichert.',
  ])
  expect((await client.post('note')).messages).toEqual(['Notiz gespeichert.'])
  expect((await client.post('profile', { language: 'xx' })).status).toBe(422)
  const profile = await client.open('profile')
  expect(profile.value('Sprache')).toBe('de')
  expect(tagOf(await profile.submit('Profil speichern', { Sprache: '' }))).toBe('fr')
})

test("mail is in its recipient's language, whoever causes it", async () => {
  const { client, username, email } = await register(portal, {}, speaking('fr'))
  expect(await lastSubject(email)).toMatch(/^Confirmez/)
  await speaking('en').post('emailpw', { username })
  expect((await portal.mail(email)).at(-1).text).toMatch(/pendant 1\sheure/)
  await tryToLogOn(portal, username, undefined, speaking('en'))
  await portal.accounts.sendReset(await client.user())
  expect(await lastSubject(email)).toMatch(/^Reset your password/)
  await portal.accounts.update(await client.user(), { language: 'de' })
  await portal.accounts.update(await client.user(), { email: 'moved@example.org' })
  expect((await portal.mail(email)).at(-1).html).toMatch(/lang="de".*Ihr Konto verwendet jetzt/s)
  await portal.accounts.invitations.send('stranger@example.org')
  expect(await lastSubject('stranger@example.org')).toMatch(/^Te invitamos/)
})

test('a site offers only the languages that it lists, and each must have a catalog', async () => {
  const site = await openSite({
    config: {
      languages: { default: 'de', offered: ['en-GB'] },
      adminEmail: 'office@example.org',
      registration: { mode: 'approve' },
    },
  })
  const tags = await Promise.all(
    ['fr', 'en-US'].map(async (header) => tagOf(await speaking(header, site).open('logon'))),
  )
  expect(tags).toEqual(['de', 'en-GB'])
  await register(site, {}, speaking('en', site))
  expect((await site.mail('office@example.org'))[0].subject).toMatch(/^Jemand wartet/)
  await expect(openSite({ config: { languages: { default: 'nl' } } })).rejects.toThrow(
    'Create languages/nl.json',
  )
})

test('no built-in page has a word that bypasses the catalogs', async () => {
  const hidden = Object.fromEntries(builtInTexts().map((text) => [text, '§']))
  const site = await openSite({
    config: { name: '§', apiTokens: true, logonLinks: true, languages: { offered: [] } },
    files: { 'languages/en.json': JSON.stringify(hidden) },
  })
  const admin = await site.logon('1', {
    email: null,
    password: '12345 67890 98765',
    groups: ['admin'],
  })
  await admin.post('confirm', { current_password: '12345 67890 98765' })
  const pages = `home profile changepw confirm logoff emailpw resetpw verify setup nope account/security account/passkeys account/tokens
    account/sessions account/history account/export account/delete admin admin/users admin/users/new admin/users/edit
    admin/users/delete admin/users/impersonate admin/groups admin/invitations admin/approvals admin/mail admin/audit`
  const seen = [
    ...(await Promise.all(pages.split(/\s+/).map((name) => admin.open(name, { id: 1 })))),
    ...(await Promise.all(
      ['logon', 'register', 'logon/link'].map((name) => site.client().open(name)),
    )),
  ]
  // What is left is data: dates, durations, and the group's name with its audit detail.
  const data = /\b([A-Z][a-z]{2} \d+|UTC|days|group|admin)\b/g
  expect(seen.flatMap(({ text }) => text.replace(data, '').match(/[a-z]{2,}/gi) ?? [])).toEqual([])
})
