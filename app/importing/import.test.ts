import bcrypt from 'bcryptjs'
import iconv from 'iconv-lite'
import { beforeEach, expect, test } from 'vitest'
import { NEW_PASSWORD, setPassword, tryToLogOn } from '../../test/support/people.ts'
import { openSite } from '../../test/support/sites.ts'

const portal = await openSite({
  config: {
    fields: { town: { label: 'Town' }, paid: { label: 'Paid', type: 'checkbox' } },
    passwords: { schemes: { backwards: 'app/backwards.ts' } },
  },
  files: {
    'app/backwards.ts': `export const matches = (password: string, hash: string) => [...password].reverse().join('') === hash`,
  },
})
const { accounts } = portal
const hash = bcrypt.hashSync('old', 4)
const clean = `username,email,password,town\nzoë,zoe@example.org,${hash},Köln\nbo,bo@example.org,,Malmö\n`
const bring = (file, options) => accounts.import(Buffer.from(file), options)

beforeEach(async () => {
  for (const user of await accounts.list()) await accounts.delete(user)
})

test.each([
  ['a clean file', clean],
  ['a byte-order mark', `\ufeff${clean}`],
  ['UTF-16', iconv.encode(clean, 'utf16-le', { addBOM: true })],
  ['big-endian UTF-16', iconv.encode(clean, 'utf16-be', { addBOM: true })],
  ['Windows-1252', iconv.encode(clean, 'windows-1252')],
  ['semicolons', clean.replaceAll(',', ';')],
  ['tabs', clean.replaceAll(',', '\t')],
  ['old Mac line ends', clean.replaceAll('\n', '\r')],
  ['blank rows and a title', `Our members\r\n\r\n${clean.replaceAll('\n', '\r\n,,,\r\n')}`],
  ['other header names', clean.replace(/.*/, 'Login, E-Mail ,PASSWORD,Town')],
  [
    'JSON Lines',
    `{"username":"zoë","email":"zoe@example.org","password":"${hash}","town":"Köln"}\n{"username":"bo","email":"bo@example.org","town":"Malmö"}`,
  ],
])('%s gives the same accounts', async (_, file) => {
  expect(await bring(file)).toMatchObject({ report: { added: 2, problems: [], leftOut: [] } })
  expect(await accounts.list()).toMatchObject([
    { username: 'bo', email: 'bo@example.org', fields: { town: 'Malmö' } },
    { username: 'zoë', email: 'zoe@example.org', fields: { town: 'Köln' } },
  ])
  expect((await tryToLogOn(portal, 'zoë', 'old')).isIn).toBe(true)
})

test('bad rows stop everything, and each is listed with its line', async () => {
  const file = `${clean}cy,not an address,,\nZOË,other@example.org,,\n`
  const { report } = await bring(file)
  expect(report.problems.map(({ line }) => line)).toEqual([2, 4, 5])
  expect(report.problems[1].cause).toContain('not an email address')
  expect(await accounts.count()).toBe(0)
  await bring(file, { skipInvalid: true, dryRun: true })
  expect(await accounts.count()).toBe(0)
  await bring(file, { skipInvalid: true })
  expect((await accounts.list()).map(String)).toEqual(['bo'])
})

test.each(['5f4dcc3b5aa765d61d8327deb882cf99', 'hunter2'])('%s is not guessed at', async (cell) => {
  const outcome = await bring(`username,password\nbo,${cell}\n`)
  expect(outcome.errors.file[0]).toContain('--hash')
})

test('columns can be mapped, and the rest are listed', async () => {
  const { report } = await bring('who,ort,shoe\nbo,Lund,42\n', {
    map: { who: 'username', ort: 'town' },
  })
  expect(report.leftOut).toEqual(['shoe'])
  expect((await accounts.find('bo')).fields.town).toBe('Lund')
})

test("a site's own scheme checks passwords", async () => {
  await bring('username,password\nbo,terces\n', { hash: 'backwards' })
  expect((await tryToLogOn(portal, 'bo', 'terces')).isIn).toBe(false)
  expect((await tryToLogOn(portal, 'bo', 'secret')).isIn).toBe(true)
})

test('an invitation gives a link to those who have no password', async () => {
  await bring(clean, { invite: true })
  expect((await portal.mail('zoe@example.org'))[0].subject).toContain('has moved')
  const [{ link }] = await portal.mail('bo@example.org')
  await setPassword(await portal.client().open(link))
  expect((await tryToLogOn(portal, 'bo', NEW_PASSWORD)).isIn).toBe(true)
})

test('a file in two encodings is refused, with the line', async () => {
  const file = Buffer.concat([Buffer.from(clean), Buffer.from('josé,,,\n', 'latin1')])
  expect((await bring(file)).errors.file[0]).toContain('Line 4 is not UTF-8')
})

test("a site's own scheme also takes hashes that look like a known one", async () => {
  await bring(`username,password\nbo,${hash}\n`, { hash: 'backwards' })
  expect((await tryToLogOn(portal, 'bo', [...hash].reverse().join(''))).isIn).toBe(true)
})

test.each(['NULL', '\\N', '*', '!'])('%s among clear text is no password', async (marker) => {
  expect((await bring(`username,password\nbo,${marker}\n`, { hash: 'none' })).report.added).toBe(1)
  expect((await tryToLogOn(portal, 'bo', marker)).isIn).toBe(false)
})

test('a stray quotation mark does not swallow rows unnoticed', async () => {
  const { report } = await bring('username,x\na,"Al\nb,Bo\nc,"Cy"\n')
  expect(report.problems).toMatchObject([{ line: 2, cause: expect.stringContaining('quotation') }])
})

test('every lock column counts, and f is false', async () => {
  await bring('username,locked_at,banned,paid\na,,1,f\nb,,0,t\n')
  expect(await accounts.list()).toMatchObject([
    { status: 'suspended', fields: { paid: false } },
    { status: 'active', fields: { paid: true } },
  ])
})

test.each([`# Login\nbo:${hash}\n`, 'username,x\nbo,"a\nINSERT INTO b"\n'])(
  '%j is not taken for another format',
  async (file) => {
    await bring(file)
    expect((await accounts.list()).map(String)).toEqual(['bo'])
  },
)
