import { expect, test } from 'vitest'
import { readUsersIn } from '../../test/support/user-files.ts'

const fields = [{ name: 'born', label: 'Born', isDate: true }]
const read = (text, options = {}) => readUsersIn(text, options, fields)
const datesIn = (cells, dateOrder) =>
  read(`username,created\n${cells.map((cell, index) => `u${index},"${cell}"`).join('\n')}`, {
    dateOrder,
  }).drafts.map(({ createdAt }) => createdAt?.toISOString())

test.each([
  ...['23.11.2018', '2018/11/23', '2018.11.23', '23/11/2018', '11/23/2018', '23-11-2018', '43427'],
  ...['23.11.18', '11/23/18', '20181123', '23-NOV-18', 'November 23rd, 2018', '2018年11月23日'],
])('%s is a date', (cell) => {
  expect(datesIn([cell])).toEqual(['2018-11-23T00:00:00.000Z'])
})

test.each([
  ...['2018-11-23T17:40:12Z', '2018-11-23 18:40:12.000000+01', '2018-11-23 12:40:12 -0500'],
  ...['1542994812', '1542994812000', '1542994812.0', '/Date(1542994812000)/', '20181123174012Z'],
  ...['11/23/2018 5:40:12 PM', 'Fri, 23 Nov 2018 17:40:12 GMT', 'Fri Nov 23 18:40:12 CET 2018'],
  'Fri Nov 23 2018 18:40:12 GMT+0100 (Central European Standard Time)',
])('%s is a time', (cell) => {
  expect(datesIn([cell])).toEqual(['2018-11-23T17:40:12.000Z'])
})

test.each(['en-US', 'en-GB', 'de', 'fr', 'es', 'it', 'nl', 'pt', 'sv', 'ja'])(
  'a column of dates as Intl writes them in %s is read back',
  (locale) => {
    const times = Array.from({ length: 24 }, (_, n) => new Date(Date.UTC(2018, n, n + 1, n, 7)))
    for (const month of ['numeric', 'short', 'long']) {
      const style = { year: 'numeric', month, day: 'numeric', hour: 'numeric', minute: 'numeric' }
      const format = new Intl.DateTimeFormat(locale, { ...style, timeZone: 'UTC' })
      const cells = times.map((time) => format.format(time))
      expect(datesIn(cells), cells[1]).toEqual(times.map((time) => time.toISOString()))
    }
  },
)

test('where day and month could be swapped, the column or the option settles it', () => {
  expect(() => datesIn(['01/02/2018'])).toThrow(/"01\/02\/2018".*"created".*--date-order/)
  expect(() => datesIn(['01/02/2018', '13/01/2018', '01/13/2018'])).toThrow('--date-order')
  expect(datesIn(['01/02/2018', '13/01/2018'])[0]).toContain('2018-02-01')
  expect(datesIn(['01/02/2018', '01/13/2018'])[0]).toContain('2018-01-02')
  expect(datesIn(['01/02/2018'], 'dmy')[0]).toContain('2018-02-01')
  expect(datesIn(['01/02/18'], 'mdy')[0]).toContain('2018-01-02')
})

test('what is no date makes a bad row, and an empty one is counted', () => {
  const { drafts, notes } = read('username,created,born\na,30.02.2018,\nb,0000-00-00,23.11.1970')
  expect(drafts).toMatchObject([
    { problems: [[expect.stringContaining('is not a date'), { text: '30.02.2018' }]] },
    { problems: [], fields: { born: '1970-11-23' } },
  ])
  expect(notes).toContainEqual([expect.stringContaining('made today'), { count: 1 }])
})

test.each([
  ['name,pass,mail,status,login\nbo,,bo@example.org,active,1700000000', 'login', 'username'],
  ['email,login\nbo@example.org,2020-01-02 03:04', 'login', 'username'],
  ['email,user\nbo@example.org,17', 'user', 'username'],
  ['user,login\nBo Berg,bo', 'login', 'username'],
  ['username,login\nBo Berg,bo', 'username', 'username'],
  ['username,mail\nbo,yes', 'mail', 'email'],
  ['username,email,email_address\nbo,a@example.org,b@example.org', 'email', 'email'],
  ['username,pass\nbo,yes', 'pass', 'password'],
  ['username,group\nbo,3', 'group', 'groups'],
])('%j asks, and does not guess', (file, column, role) => {
  expect(() => read(file)).toThrow(new RegExp(`"${column}".*--map \\w+=${role}`))
  expect(() => read(file, { map: { [column]: role }, hash: 'none' })).not.toThrow()
})

test('of two columns with usual names, the one whose values fit is taken', () => {
  const file = 'login,user,mail,user_email,hash,user_pass\n1700000000,bo,1,bo@example.org,x1,secret'
  expect(read(file, { hash: 'none' }).drafts).toMatchObject([
    { username: 'bo', email: 'bo@example.org', password: { clear: 'secret' } },
  ])
})

test.each([
  '$P$BQ2fRkT0a9sLx1mZc7VdE4hYw8NuJo.',
  'U$S$9yGnBmeGXc2IT3PqOyoOhD63YHaycPYvdgNjcdUsryp1Y5x3YV1u',
  '{SSHA}MTIzNDU2Nzg5MDEyMzQ1Njc4OTBzYWx0',
  '{noop}secret',
  'pbkdf2:sha256:260000$salt$9d1f4a5311d85cfee7b39fbfeda41f25',
  '5f4dcc3b5aa765d61d8327deb882cf99',
  '5f4dcc3b5aa765d61d8327deb882cf99:salt',
  '7a0af619472b7dc9',
])('%s is never clear text, and nothing suggests that it is', (cell) => {
  const file = `username,password\nbo,${cell}\n`
  const isEvident = /^(U?\$|\{SSHA)/.test(cell)
  for (const hash of isEvident ? ['none'] : ['none', undefined]) {
    expect(() => read(file, { hash })).toThrow(/^The passwords are hashe[sd](?!.*none)/)
  }
  const { drafts } = read(`${file}cy,hunter2\n`, { hash: 'none' })
  expect(drafts.map(({ password }) => password)).toEqual([
    { isUnknown: true },
    { clear: 'hunter2' },
  ])
})

test('passwords under an unusual name are not left behind unasked', () => {
  const file = 'username,kennwort\nbo,5f4dcc3b5aa765d61d8327deb882cf99'
  expect(() => read(file)).toThrow('--map kennwort=password')
  expect(read(file, { map: { kennwort: 'ignore' } }).leftOut).toEqual(['kennwort'])
})
