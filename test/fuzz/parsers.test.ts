import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { monitorEventLoopDelay } from 'node:perf_hooks'
import { runInNewContext } from 'node:vm'
import { gunzipSync, gzipSync } from 'node:zlib'
import fc from 'fast-check'
import { unzipSync, zipSync } from 'fflate'
import { expect, test } from 'vitest'
import { OLD_SCHEMES, recognise } from '../../app/accounts/hashing/formats.ts'
import { hashesAmong } from '../../app/accounts/hashing/lookalikes.ts'
import { parseColumns } from '../../app/cli/generate/columns.ts'
import { decode } from '../../app/importing/formats/decode.ts'
import { readHtgroup } from '../../app/importing/formats/htpasswd.ts'
import { readText } from '../../app/importing/formats/read-table.ts'
import { unguard } from '../../app/importing/formulas.ts'
import { readFile } from '../../app/importing/read-file.ts'
import { readPassword } from '../../app/importing/read-password.ts'
import { checkEnvironment } from '../../app/portal/environment.ts'
import { isEmailAddress } from '../../app/shared/email-address.ts'
import { isActionName } from '../../app/shared/files/class-files.ts'
import { fold } from '../../app/shared/fold.ts'
import { readCatalogs } from '../../app/shared/languages/catalogs.ts'
import { Languages } from '../../app/shared/languages/languages.ts'
import { Networks } from '../../app/shared/networks.ts'
import { Keyring } from '../../app/shared/secrets/keyring.ts'
import { isMaskOf } from '../../app/shared/secrets/masking.ts'
import { SetupError } from '../../app/shared/setup-error.ts'
import { SiteUrl } from '../../app/shared/site-url.ts'
import { TemplateCompiler } from '../../app/shared/templates/compiler.ts'
import { HttpError } from '../../app/web/http-errors.ts'
import { parseBody } from '../../app/web/request/body.ts'
import { Forwarding } from '../../app/web/request/forwarding.ts'
import { RequestInput } from '../../app/web/request/input.ts'
import { checkBackup } from '../../db/backup/file.ts'
import { StorageError } from '../../db/errors.ts'
import { FileError } from '../../db/files/read-text.ts'
import { openSite, repository, temporaryFolder } from '../support/sites.ts'
import { damaged, runs, textOf } from './arbitraries.ts'

const read = (path) => readFileSync(join(repository, path))
const stores = 'test/fixtures/user-stores'
const userFiles = readdirSync(join(repository, stores), { recursive: true })
  .filter((name) => /\.\w+$/.test(name) && !/\.md$|expected/.test(name))
  .map((name) => read(`${stores}/${name}`).toString('latin1').slice(0, 4000))
const exports = readdirSync(join(repository, 'test/fixtures/systems')).map((name) =>
  read(`test/fixtures/systems/${name}`).toString('latin1'),
)
const workbook = unzipSync(read('test/fixtures/systems/members.xlsx'))
const folder = temporaryFolder()
mkdirSync(join(folder, 'languages'))
const saved = (name, content) => {
  writeFileSync(join(folder, name), content)
  return join(folder, name)
}

const address = textOf([
  'a',
  '@',
  '.',
  '-',
  'xn--',
  'ü',
  ' ',
  '\u200b',
  'xn--a',
  '\u0301\u200b\u0316',
])
const url = textOf([
  '/',
  '//',
  '\\',
  '?',
  '#',
  '.',
  '%2f',
  'a',
  ':',
  'https://example.org',
  '/portal',
  '@',
])
const hops = textOf(['10.0.0.1', '::1', ',', ';', 'for=', '"', '[', ']', ':', ' ', '1', '.', '/8'])
const hashes = textOf(['$', '2b', '$apr1$', 'pbkdf2_sha256', '{SHA}', '0', 'a', ':', '!', '*', '='])
const limits = { fieldCount: 1000, bodyBytes: 1_000_000 }
const multipart =
  '--b\r\nContent-Disposition: form-data; name="a"; filename="f"\r\n\r\nx\r\n--b--\r\n'
const languages = new Languages(repository, { default: 'en' }, 'UTC')
// Node refuses a longer header, and one with other characters, before Portico sees it.
const asHeader = (text) => text.slice(0, 16_384).replace(/[^ -~]/g, '')

const fields = { born: { label: 'Born', type: 'date' }, bio: { label: 'Bio', type: 'longText' } }
const readUsers = (bytes, options = {}) =>
  readFile({
    file: bytes,
    options,
    fields: [{ name: 'born', label: 'Born', isDate: true }],
    siteSchemes: [],
    now: new Date(0),
  })
const cell = textOf([...'10/.:-$ ;{[aA', 'nov', 'pm', 'ban', 'in', '"a":', '\u0301\u0316'])
const COLUMNS = 'login email password groups created born status banned_until verified'.split(' ')

const PARSERS = {
  'files of users': [damaged(userFiles), (text) => readUsers(Buffer.from(text, 'latin1'))],
  "a user's cells": [
    fc.tuple(fc.oneof({ arbitrary: fc.constantFrom(...COLUMNS), weight: 4 }, cell), cell),
    ([name, text]) =>
      readUsers(Buffer.from(JSON.stringify([{ username: 'a', [name]: text }])), { hash: 'none' }),
  ],
  'a mysqldump': [
    textOf([
      'INSERT INTO u (name) VALUES ',
      '(',
      ')',
      "'",
      "''",
      '\\',
      ',',
      ';',
      'a',
      ' ',
      '\n',
      '_binary ',
    ]),
    (text) => readUsers(Buffer.from(`INSERT INTO u (username) VALUES (${text}`)),
  ],
  'the statements of a dump': [
    textOf([
      ...'\'"`;\\(),\n\t#',
      '--',
      '/*',
      '*/',
      '$$',
      "E'",
      '\\.',
      'DELIMITER ',
      'CREATE TABLE u (',
      'INSERT INTO u VALUES ',
      'COPY u (email) FROM stdin;\n',
      'USE ',
      'email',
    ]),
    (text) =>
      readUsers(
        Buffer.from(
          `SET standard_conforming_strings = ${text.length % 2 ? 'on' : 'off'};\n${text}`,
        ),
        { format: 'mysqldump' },
      ),
  ],
  "today's systems": [
    damaged(exports),
    (text) =>
      readUsers(Buffer.from(text, 'latin1'), {
        hashSettings: read('test/fixtures/systems/firebase.txt').toString(),
      }),
  ],
  "a workbook's parts": [
    fc
      .constantFrom(...Object.keys(workbook))
      .chain((name) =>
        fc.tuple(fc.constant(name), damaged([Buffer.from(workbook[name]).toString()])),
      ),
    ([name, text]) => readUsers(zipSync({ ...workbook, [name]: Buffer.from(text) })),
  ],
  'delimited text': [
    textOf([',', '\t', '"', '""', '\n', '\r', 'a', '\\', ' ']),
    (text) => readText(decode(Buffer.from(`name\temail\n${text}`)).text, undefined, []),
  ],
  'a group file': [textOf(['a', ':', ' ', '"', '#', '\n', '\r']), readHtgroup],
  'password hashes': [
    hashes,
    (text) => [
      recognise(text, OLD_SCHEMES),
      readPassword(text, OLD_SCHEMES, { username: text }),
      hashesAmong([text]),
    ],
  ],
  'guarded formulas': [textOf(["'", '=', '+', ' ', '\t']), unguard],
  'names and emails': [address, (text) => [fold(text), isEmailAddress(text), isActionName(text)]],
  'addresses in the site': [
    url,
    (text) => new SiteUrl(new URL('https://example.org/portal')).local(text),
  ],
  'forwarding headers': [
    hops.map(asHeader),
    (text) =>
      ['forwarded', 'x-forwarded-for'].map((name) =>
        new Forwarding(new Networks(['10.0.0.0/8'])).clientAddress(
          '10.0.0.1',
          new Headers({ [name]: text }),
        ),
      ),
  ],
  'Accept-Language': [
    textOf(['de', '-', ',', ';', 'q=', '0.5', '"', '*', ' ']),
    (text) => languages.accepted(text),
  ],
  'sealed and masked values': [
    textOf(['.', 'a', '-', '=']),
    (text) => [
      new Keyring('s').unseal('p', `${new Keyring('s').id}.${text}`),
      isMaskOf(text, 'a'.repeat(43)),
    ],
  ],
  'tags in input': [
    textOf(['<', '>', 'a', '"', '<!--', '-->']),
    (text) => new RequestInput(String(new URLSearchParams({ text }))).plain('text'),
  ],
  'a JSON body': [
    textOf(['[', ']', '{', '}', '"a"', ':', ',', '1']),
    (text) => parseBody(Buffer.from(text), 'application/json', limits),
  ],
  'a multipart body': [
    damaged([multipart]),
    (text) => parseBody(Buffer.from(text), 'multipart/form-data; boundary=b', limits),
  ],
  'the environment': [
    fc.tuple(
      fc.constantFrom(
        'PORT',
        'HOST',
        'SITE_URL',
        'SMTP_URL',
        'DATABASE_URL',
        'TRUSTED_PROXIES',
        'PROXY_HEADER',
      ),
      fc.oneof(url, hops).map(asHeader),
    ),
    ([name, text]) => checkEnvironment(folder, { [name]: text }),
  ],
  "a generator's columns": [
    textOf(['a', ':', '_', 'string', 'Id', '-']).map(asHeader),
    (text) => parseColumns([text]),
  ],
  templates: [
    damaged([read('templates/logon.html').toString()]).map((text) => text.slice(0, 20_000)),
    (text) => new TemplateCompiler(true, ['t']).compile(text, 'page.html'),
  ],
  catalogs: [
    damaged([read('languages/en.json').toString()]),
    (text) => saved('languages/nl.json', text) && readCatalogs(folder),
  ],
  backups: [
    damaged([gunzipSync(read('test/fixtures/backups/0.1.0.backup')).toString()]),
    (text) => checkBackup(saved('backup', gzipSync(text))),
  ],
}

test.each(Object.entries(PARSERS))(
  '%s: any input is read, or refused in words',
  async (_, [inputs, parse]) => {
    const isRefusal = (error) =>
      [SetupError, HttpError, StorageError, FileError].some((kind) => error instanceof kind)
    const property = fc.asyncProperty(inputs, async (input) => {
      // Only this can stop a regular expression that runs for ever.
      const watched = async () =>
        runInNewContext('run()', { run: () => parse(input) }, { timeout: 20_000 })
      expect(
        await watched().then(
          () => undefined,
          (error) => (isRefusal(error) ? undefined : String(error)),
        ),
      ).toBeUndefined()
    })
    await fc.assert(property, { ...runs(150), endOnFailure: true })
  },
)

const UPLOAD_BYTES = 4_900_000
const filled = (piece) => piece.repeat(UPLOAD_BYTES / Buffer.byteLength(piece))
const numbered = (count, write) => Array.from({ length: count }, (_, n) => write(n)).join('')
const marks = `${'\u0301'.repeat(999)}\uff9e`

const UPLOADS = {
  'one long name': () => [`username\n${filled(marks)}`],
  'many long names': () => [`username,groups\n${`${marks.slice(600)},${marks}\n`.repeat(500)}`],
  'a long field': () => [`username,bio\na,${filled('é')}`],
  'a long header': () => [`username,${filled('aB')}\na,b`],
  'many columns': () => [`username${filled(',a')}\na`],
  'many short rows': () => [`username,email\n${filled('a\n')}`],
  'many rows that clash': () => [`username,email\n${'same,same@example.org\n'.repeat(30_000)}`],
  'many good rows': () => [`email\n${numbered(50_000, (n) => `u${n}@example.org\n`)}`],
  'keys times rows': () => [numbered(100_000, (n) => `{"username":"u${n}","k${n}":1}\n`)],
  'keys in cells': () => [`username\tx\n${numbered(100_000, (n) => `u${n}\t{"k${n}":1}\n`)}`],
  'deep JSON': () => [`[{"username":${'['.repeat(2e6)}${']'.repeat(2e6)}}]`],
  'open inserts': () => [filled('INSERT INTO u (\n')],
  'a dump of empty lines': () => [`CREATE TABLE u (${filled('\n')}INSERT INTO u VALUES (1);`],
  'a packed dump': () => [
    gzipSync(`INSERT INTO u (username) VALUES ('${filled('a').repeat(50)}');`),
  ],
  'many entries': () => [`dn: a\nuid: a\n${filled('dn: b\n')}`],
  'one long string': () => [`INSERT INTO u (username) VALUES ('${filled("''")}');`],
  'many groups': () => [`username,groups\n${numbered(20_000, (n) => `u${n},g${n}\n`)}`],
  'a long group file': () => ['username\na', numbered(400_000, (n) => `g: u${n}\n`)],
}

const portal = await openSite({ config: { fields } })
const admin = await portal.logon('ada', { groups: ['admin'] })

test.each(Object.entries(UPLOADS))(
  'an upload of %s leaves the event loop free',
  async (_, make) => {
    const [file, groups] = make().map((text) => new File([text], 'users'))
    const delay = monitorEventLoopDelay()
    delay.enable()
    const { status } = await admin.post('admin/users/import', { file, ...(groups && { groups }) })
    delay.disable()
    expect([200, 422]).toContain(status)
    // Wide, for a busy machine. The faults that this is after take many times as long.
    expect(delay.max / 1e9).toBeLessThan(2)
  },
)
