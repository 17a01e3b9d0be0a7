import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { sql } from 'drizzle-orm'
import { unzipSync, zipSync } from 'fflate'
import iconv from 'iconv-lite'
import { beforeEach, expect, test } from 'vitest'
import { tryToLogOn } from '../../../test/support/people.ts'
import { openSite, repository } from '../../../test/support/sites.ts'
import { Splitter } from '../formats/sql-statements.ts'
import { SYSTEMS } from './all.ts'

const PASSWORD = `Öl & "Salz" l'eau <1>`
const pathOf = (name) => join(repository, 'test/fixtures/systems', name)
const read = (name) => readFileSync(pathOf(name))
const hashSettings = read('firebase.txt').toString()
const portal = await openSite({
  config: { fields: { first_name: { label: 'First name' }, last_name: { label: 'Last name' } } },
})
const { accounts } = portal
const refusalOf = async (file, options) =>
  (await accounts.import(Buffer.from(file), options)).errors?.file[0]
beforeEach(async () => void (await portal.db.execute(sql`delete from portico.users`)))

// What else each export has of Asa: her name, her group, a confirmed address, the day she joined, and a placeholder beside her.
const FILES = {
  'wordpress.sql': 'name group day',
  'drupal.sql': 'group day placeholder',
  'joomla.sql': 'name group day',
  'phpbb.sql': 'group day placeholder',
  'laravel.json': 'name confirmed day',
  'django.json': 'name group day',
  'aspnet.csv': 'confirmed',
  'keycloak.json': 'name group confirmed day placeholder',
  'auth0.ndjson': 'confirmed',
  'firebase.csv': 'name confirmed day placeholder',
  'supabase.sql': 'name confirmed day',
  'clerk.csv': 'name confirmed',
  'ldap.ldif': 'name group day',
  'flask.csv': '',
  'spring.sql': 'group',
  'discourse.sql': 'name group confirmed day placeholder',
  'members.xlsx': 'name day',
}

test.each(Object.entries(FILES))(
  '%s comes through, and its passwords outlast hardening',
  async (file, expected) => {
    const outcome = await accounts.import(pathOf(file), { hashSettings })
    expect(outcome).toMatchObject({
      report: { added: 3, notActive: 1, withoutPassword: 0, problems: [] },
    })
    const [asa, bo, cy] = await accounts.list()
    const has = {
      name: asa.fields.first_name === 'Åsa' && asa.fields.last_name === 'van Dijk',
      group: String(asa.groups) === 'choir' && bo.groups.length === 0,
      confirmed: asa.emailVerified,
      day: asa.createdAt.toISOString().startsWith('2019-05-06T07:08'),
      placeholder: outcome.report.notes.some((note) => note.includes('left out: 1')),
    }
    expect(
      Object.keys(has)
        .filter((key) => has[key])
        .join(' '),
    ).toBe(expected)

    const hashes = await portal.db.execute(sql`select * from portico.passwords`)
    for (const isHardened of [false, true]) {
      for (const { user_id, scheme, hash } of isHardened ? hashes : [])
        await portal.db.execute(
          sql`update portico.passwords set scheme = ${scheme}, hash = ${hash} where user_id = ${user_id}`,
        )
      if (isHardened) await accounts.hardenHashes()
      const tries = []
      for (const { username } of [asa, bo, cy])
        for (const password of [`${PASSWORD}x`, PASSWORD])
          tries.push((await tryToLogOn(portal, username, password)).isIn)
      expect(tries).toEqual([false, true, false, true, false, false])
    }
  },
)

test('a dump may be packed, in UTF-16 or Windows-1252, or have Windows line ends', async () => {
  const text = read('wordpress.sql').toString()
  for (const file of [
    gzipSync(text),
    iconv.encode(text, 'utf16-le', { addBOM: true }),
    iconv.encode(text, 'windows-1252'),
    Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`),
  ]) {
    await portal.db.execute(sql`delete from portico.users`)
    await accounts.import(file)
    expect((await accounts.find('asa')).fields.first_name).toBe('Åsa')
  }
})

test.each([
  ['wordpress.sql', true],
  ['discourse.sql', false],
  ['spring.sql', false],
])('%s splits alike wherever its chunks end', (file, hasEscapes) => {
  const text = read(file).toString('latin1')
  const split = (size) => {
    const statements = []
    const splitter = new Splitter({
      hasEscapes,
      wantsWhole: () => true,
      take: (each) => statements.push(each),
    })
    for (let at = 0; at < text.length; at += size) splitter.push(text.slice(at, at + size))
    splitter.push()
    return statements
  }
  for (const size of [1, 2, 7, 100]) expect(split(size)).toEqual(split(text.length))
})

test('where the table is in doubt, it asks', async () => {
  const dump = ['staff', 'customers']
    .map((name) => `INSERT INTO ${name} (login, password) VALUES ('${name}', '');\n`)
    .join('')
  expect(await refusalOf(dump)).toContain('Add --table with one of: staff, customers.')
  expect(await refusalOf(dump, { table: 'users' })).toContain('staff, customers')
  await accounts.import(Buffer.from(dump), { table: 'customers' })
  expect((await accounts.list()).map(String)).toEqual(['customers'])
})

test('what is cut short, too large once unpacked, or lacks its settings is refused', async () => {
  const workbook = unzipSync(read('members.xlsx'))
  const withSheet = (bytes) =>
    zipSync({ ...workbook, 'xl/worksheets/sheet1.xml': bytes }, { level: 1 })
  expect(await refusalOf(read('wordpress.sql').subarray(0, -30))).toContain('cut short')
  expect(await refusalOf(read('discourse.sql').subarray(0, -4))).toContain('cut short')
  expect(await refusalOf(gzipSync(read('joomla.sql')).subarray(0, -30))).toContain('damaged')
  expect(await refusalOf(Buffer.concat(Array(300).fill(gzipSync('a'.repeat(2 ** 20)))))).toContain(
    'over 200 MB',
  )
  expect(await refusalOf(withSheet(new Uint8Array(101 * 2 ** 20)))).toContain('over 100 MB')
  expect(await refusalOf(withSheet(Buffer.from('<c r="XFD1048576"/>')))).toContain(
    'with little in them',
  )
  expect(await refusalOf(read('firebase.csv'))).toContain('--hash-settings')
})

test.each([
  `$2y$31$${'a'.repeat(53)}`,
  `$P$S${'a'.repeat(30)}`,
  `$argon2id$v=19$m=99999999,t=3,p=1$${'a'.repeat(22)}$${'a'.repeat(43)}`,
  `pbkdf2:sha256:2000000000$salt$${'a'.repeat(64)}`,
  `pbkdf2_sha256$0$salt$${'a'.repeat(44)}`,
  `scrypt:1073741824:8:1$salt$${'a'.repeat(128)}`,
  `$6$rounds=999999999$salt$${'a'.repeat(86)}`,
  `AQAAAAEP////AAAAE${'A'.repeat(65)}==`,
])('%s costs too much', async (password) => {
  const { report } = await accounts.import(
    Buffer.from(JSON.stringify([{ username: 'a', password }])),
  )
  expect(report.problems).toMatchObject([
    { cause: 'Its hash states a cost that is out of all reason.' },
  ])
})

test('the upload takes a workbook, and offers every system', async () => {
  const form = await (await portal.logon('ada', { groups: ['admin'] })).open('admin/users/import')
  const names = SYSTEMS.map(({ name }) => name).filter((name) => name !== 'portico')
  expect(form.texts('select[name=from] option').slice(1).sort()).toEqual(names.sort())
  await (
    await form.submit('Preview', { File: new File([read('members.xlsx')], 'members.xlsx') })
  ).submit('Import')
  expect(await accounts.count()).toBe(4)
})

test.each([
  ["(0,'A*@Example.org',0,0)", 'suspended'],
  ["(0,'sa@example.org',0,0)", 'active'],
  ["(0,'*',0,0),(0,'asa@example.org',0,1)", 'active'],
  ["(0,'asa@example.org',0,0),(0,'asa@example.org',1000000000,0)", 'suspended'],
])("phpBB's bans %s leave Asa %s", async (bans, status) => {
  const more = `INSERT INTO phpbb_bans (ban_userid, ban_email, ban_end, ban_exclude) VALUES ${bans};`
  await accounts.import(Buffer.from(`${read('phpbb.sql')}\n${more}\n`))
  expect((await accounts.list())[0]).toMatchObject({ email: 'asa@example.org', status })
})

test("a prefix with a number, and mysqldump's warning, change nothing", async () => {
  const dump = String(read('wordpress.sql')).replaceAll('blog_', 'blog_2024_')
  await accounts.import(Buffer.from(`mysqldump: [Warning] It can be insecure.\n${dump}`))
  expect((await accounts.list())[0].groups).toEqual(['choir'])
})

test('a statement, a JSON object or a signer key that is cut short is refused', async () => {
  expect(await refusalOf(`${read('spring.sql')}\nINSERT INTO users (usern`)).toMatch(/cut short/)
  expect(await refusalOf(read('keycloak.json').subarray(0, 300))).toContain('not valid JSON')
  const cut = hashSettings.replace(/(signer_key: *)\S{8}/, '$1')
  expect(await refusalOf(read('firebase.csv'), { hashSettings: cut })).toContain('signer key')
})
