import { expect, test } from 'vitest'
import { PASSWORD, tryToLogOn } from '../../test/support/people.ts'
import { control, openSite, script } from '../../test/support/sites.ts'

const portal = await openSite({
  config: {
    timeZone: 'Europe/Berlin',
    totp: { requiredFor: ({ user }) => user.username === 'boss' },
  },
  files: {
    'actions/admin/rooms.ts': script(
      `this.render('rooms', { at: new Date('2030-07-01T08:00Z') })`,
      `static menu = 'Rooms'`,
    ),
    'controls/admin/rooms.ts': control(
      `this.json([this.input.get('row'), this.input.get('room')])`,
    ),
    'templates/rooms.html': `<%= form({ method: 'get' }) %><%= field('status', { label: 'Search', blank: 'Any', options: ['open', 'done'] }) %></form>
      <%= form() %><%= field('room', { options: new Map([[9, 'Profile'], [2, 'Attic']]) }) %>
      <%= field('at', { type: 'datetime-local', value: it.at }) %><p><%= time(it.at) %></p>
      <ul><li>One <button name="row" value="1">Take</button></li><li>Two <button name="row" value="2">Take</button></li></ul></form>`,
  },
})
const admin = await portal.logon('ada', { groups: ['admin'], language: 'de' })
const page = await admin.open('admin/rooms', { status: 'done' })

test("a filter keeps its value, labels are translated, and a Map's rows are left as they are", () => {
  expect(page.value('Suchen')).toBe('done')
  expect(page.texts('option')).toEqual(['Alle', 'open', 'done', '', 'Profile', 'Attic'])
})

test("times show in the site's zone, and only the closest link is current", () => {
  expect([page.value('at'), page.texts('form p')]).toEqual(['2030-07-01T10:00', ['10:00']])
  expect(page.texts('header [aria-current=page]')).toEqual(['Rooms'])
})

test('a test chooses an option by its text and a button by its row', async () => {
  expect(JSON.parse((await page.submit('Take', { room: 'Attic' }, { row: 'Two' })).body)).toEqual([
    '2',
    '2',
  ])
  expect(() => page.submit('Take', { room: 'Cellar' })).toThrow('There is no option "Cellar"')
})

test('a required app is set up without the password twice, and a test can have one ready', async () => {
  await portal.accounts.create({ username: 'boss', password: PASSWORD })
  expect((await tryToLogOn(portal, 'boss')).page.action).toBe('account/totp')
  expect((await (await portal.logon('boss', { totp: true })).open('home')).action).toBe('home')
  const asked = (await tryToLogOn(portal, 'boss')).page
  expect((await asked.submit('Log on', { Code: await portal.totpCode('boss') })).action).toBe(
    'home',
  )
})
