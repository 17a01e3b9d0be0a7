import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { runInNewContext } from 'node:vm'
import { gunzipSync, gzipSync } from 'node:zlib'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { OLD_SCHEMES, recognise } from '../../app/accounts/hashing/shapes.ts'
import { decode } from '../../app/accounts/transfer/formats/decode.ts'
import { readHtgroup } from '../../app/accounts/transfer/formats/htpasswd.ts'
import { readTable } from '../../app/accounts/transfer/formats/read-table.ts'
import { unguard } from '../../app/accounts/transfer/formulas.ts'
import { readPassword } from '../../app/accounts/transfer/read-password.ts'
import { parseColumns } from '../../app/cli/generate/columns.ts'
import { isEmailAddress } from '../../app/config/email-address.ts'
import { checkEnvironment } from '../../app/config/environment.ts'
import { Networks } from '../../app/config/networks.ts'
import { SiteUrl } from '../../app/config/site-url.ts'
import { readCatalogs } from '../../app/language/catalogs.ts'
import { Languages } from '../../app/language/languages.ts'
import { SetupError } from '../../app/runtime/setup-error.ts'
import { Keyring } from '../../app/secrets/keyring.ts'
import { isMaskOf } from '../../app/secrets/masking.ts'
import { fold } from '../../app/text/fold.ts'
import { TemplateCompiler } from '../../app/views/compiler.ts'
import { HttpError } from '../../app/web/interruptions.ts'
import { parseBody } from '../../app/web/request/body.ts'
import { Forwarding } from '../../app/web/request/forwarding.ts'
import { RequestInput } from '../../app/web/request/input.ts'
import { isActionName } from '../../app/web/routing/routes.ts'
import { checkBackup } from '../../db/backup/file.ts'
import { StorageError } from '../../db/errors.ts'
import { repository, temporaryFolder } from '../support/sites.ts'
import { damaged, runs, textOf } from './arbitraries.ts'

const read = (path) => readFileSync(join(repository, path))
const stores = 'test/fixtures/user-stores'
const userFiles = readdirSync(join(repository, stores), { recursive: true })
  .filter((name) => /\.\w+$/.test(name) && !/\.md$|expected/.test(name))
  .map((name) => read(`${stores}/${name}`).toString('latin1').slice(0, 4000))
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

const PARSERS = {
  'files of users': [
    damaged(userFiles),
    (text) => readTable(decode(Buffer.from(text, 'latin1')).text, undefined, []),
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
    (text) => readTable(`INSERT INTO u (name) VALUES (${text}`, 'mysqldump', []),
  ],
  'delimited text': [
    textOf([',', '\t', '"', '""', '\n', '\r', 'a', '\\', ' ']),
    (text) => readTable(decode(Buffer.from(`name\temail\n${text}`)).text, undefined, []),
  ],
  'a group file': [textOf(['a', ':', ' ', '"', '#', '\n', '\r']), readHtgroup],
  'password hashes': [
    hashes,
    (text) => [recognise(text, OLD_SCHEMES), readPassword(text, OLD_SCHEMES, { username: text })],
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
      [SetupError, HttpError, StorageError].some((kind) => error instanceof kind)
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
