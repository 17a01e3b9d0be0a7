import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { createProgram } from '../../dist/app/cli/program.js'
import { httpBrowser } from '../support/http-browser.ts'
import { askServer, command, emptyDatabase, serve } from '../support/processes.ts'
import { shell } from '../support/shell.ts'
import {
  control,
  PUBLIC,
  repository,
  script,
  temporaryFolder,
  writeFiles,
  writeSite,
} from '../support/sites.ts'

const read = (root, name) => readFileSync(join(root, name), 'utf8')
const table = (columns) => `
  import { integer, pgTable, text } from 'drizzle-orm/pg-core'
  import { users } from 'portico'
  export { users }
  export const boats = pgTable('boats', { owner: integer().references(() => users.id), ${columns} })`

test('every command has help, and is in the docs', () => {
  const docs = readFileSync(join(import.meta.dirname, '../../docs/cli.md'), 'utf8')
  const leaves = (parent, path = '') =>
    parent.commands.flatMap((each) =>
      each.commands.length ? leaves(each, `${path}${each.name()} `) : [[path + each.name(), each]],
    )
  for (const [name, each] of leaves(createProgram())) {
    expect(each.helpInformation()).toContain(each.description().slice(0, 20))
    for (const text of [`\`${name}`, ...each.options.map(({ long }) => long)])
      expect(docs).toContain(text)
  }
})

test.each([
  [['strat'], /unknown command 'strat'.*Did you mean start/],
  [['generate', 'action', '../up'], /not a usable name/],
  [['generate', 'action', 'logon'], /is a built-in.*portico eject action logon/],
  [['generate', 'resource', 'tasks', 'title:strnig'], /Did you mean "string"/],
  [['generate', 'resource', 'tasks', 'owner_id:integer'], /"owner_id" is taken/],
  [['generate', 'resource', 'tasks', 'xmin:integer'], /"xmin" is taken/],
  [['new', 'package.json/site'], /ENOTDIR/],
  [['eject', 'template', 'logno'], /Did you mean "logon"/],
  [['new', '.'], /not an empty folder/],
])('portico %j fails with one line, and writes nothing', async (args, message) => {
  const cwd = writeSite()
  const { code, stderr } = await command(args, { cwd })
  expect([code, stderr.trim().split('\n')]).toEqual([1, [expect.stringMatching(message)]])
  expect(readdirSync(cwd).sort()).toEqual(['app', 'node_modules', 'package.json'])
})

test('generators and eject never overwrite', async () => {
  const cwd = writeSite({ 'templates/tasks.html': 'mine', 'templates/mail/reset.txt': 'mine' })
  for (const args of [
    ['generate', 'action', 'tasks'],
    ['generate', 'resource', 'tasks', 'title'],
    ['eject', 'template', 'mail/reset'],
  ]) {
    expect((await command(args, { cwd })).stderr).toContain('Nothing was written')
  }
  expect(read(cwd, 'templates/tasks.html')).toBe('mine')
  expect(
    ['actions', 'db', 'templates/mail/reset.html'].filter((name) => existsSync(join(cwd, name))),
  ).toEqual([])
})

test('routes and eject list what there is', async () => {
  const cwd = writeSite({ 'actions/wall.ts': script('', PUBLIC), 'controls/logon.ts': control('') })
  expect(JSON.parse((await command(['routes', '--json'], { cwd })).stdout)).toEqual(
    expect.arrayContaining([
      {
        action: 'wall',
        script: 'actions/wall.ts',
        control: null,
        gate: 'anyone',
        tokens: null,
        builtIn: false,
      },
      {
        action: 'logon',
        script: 'built in',
        control: 'controls/logon.ts',
        gate: 'guests',
        tokens: null,
        builtIn: false,
      },
      {
        action: 'profile',
        script: 'built in',
        control: 'built in',
        gate: 'members',
        tokens: null,
        builtIn: true,
      },
    ]),
  )
  expect((await command(['eject', 'control'], { cwd })).stdout).toMatch(/^control +register$/m)
  expect(existsSync(join(cwd, '.data'))).toBe(false)
})

test("db generate follows the site's schema, and db migrate works through a running site", async () => {
  const cwd = writeSite({ 'db/schema.ts': table('name: text()') })
  const options = { cwd, env: await emptyDatabase('embedded') }
  await serve(['start'], options)
  await command(['db', 'generate', 'add', 'boats'], options)
  expect(read(cwd, 'db/migrations/0001_add_boats.sql').match(/(CREATE|ALTER) \w+ \S+/g)).toEqual([
    'CREATE TABLE "boats"',
    'ALTER TABLE "boats"',
  ])
  expect((await command(['db', 'migrate'], options)).stdout).toBe('Applied 0001_add_boats.sql\n')

  writeFiles(cwd, { 'db/schema.ts': table('title: text()') })
  expect((await command(['db', 'generate'], options)).stderr).toMatch(
    /\.name" is gone and "title" is new, which may be a rename/,
  )
  writeFiles(cwd, { 'db/schema.ts': table('') })
  expect((await command(['db', 'generate'], options)).stdout).toContain(
    'warning: this deletes data',
  )
})

test('new takes an empty folder, and a source of its own', async () => {
  const root = temporaryFolder()
  const { stdout } = await command([
    'new',
    root,
    '--no-install',
    '--from',
    'git+file:///srv/portico',
  ])
  expect(stdout).toContain(`cd "${root}"`)
  expect(JSON.parse(read(root, 'package.json')).dependencies.portico).toBe(
    'git+file:///srv/portico',
  )
  expect(existsSync(join(root, 'vendor'))).toBe(false)
})

test('db generate sees no change after two branches that each added a table are merged', async () => {
  const [cwd, branch] = [writeSite(), writeSite()]
  await command(['generate', 'resource', 'boats', 'name'], { cwd })
  await command(['generate', 'resource', 'oars', 'name'], { cwd: branch })
  cpSync(join(branch, 'db'), join(cwd, 'db'), { recursive: true })
  expect((await command(['db', 'generate'], { cwd })).stdout).toBe('The schema has not changed.\n')
})

test('a new enum value can be used by the same change', async () => {
  const schema = (values) => `
    import { pgEnum, pgTable } from 'drizzle-orm/pg-core'
    export const rig = pgEnum('rig', ${JSON.stringify(values)})
    export const boats = pgTable('boats', { rig: rig().default('${values[0]}') })`
  const options = { cwd: writeSite(), env: await emptyDatabase('server') }
  for (const values of [['sweep'], ['scull', 'sweep', 'sail']]) {
    writeFiles(options.cwd, { 'db/schema.ts': schema(values) })
    await command(['db', 'generate'], options)
  }
  expect((await command(['db', 'migrate'], options)).output).toContain('Applied 0003_changes.sql')
  expect(await askServer(options.env, 'insert into boats default values returning rig')).toEqual([
    { rig: 'scull' },
  ])
  const snapshot = 'db/migrations/meta/0003_changes.json'
  writeFiles(options.cwd, {
    'db/migrations/meta/0001_changes.json': `\ufeff${read(options.cwd, 'db/migrations/meta/0001_changes.json')}`,
    [snapshot]: Buffer.from(`\ufeff${read(options.cwd, snapshot)}`, 'utf16le'),
  })
  expect((await command(['db', 'generate'], options)).output).toBe('The schema has not changed.\n')
})

async function starterSite() {
  const cwd = temporaryFolder()
  await command(['new', cwd, '--no-install', '--from', repository])
  symlinkSync(join(writeSite(), 'node_modules'), join(cwd, 'node_modules'))
  const bin = join(repository, 'node_modules/.bin')
  mkdirSync(join(cwd, 'node_modules/.bin'))
  symlinkSync(join(repository, 'bin/portico.js'), join(cwd, 'node_modules/.bin/portico'))
  return { cwd, npm: (line) => shell(cwd, `PATH="${bin}:$PATH" npm ${line}`) }
}

test("the notes can be removed as the site's README says", async () => {
  const { cwd, npm } = await starterSite()
  const options = { cwd, env: await emptyDatabase('server') }
  await command(['db', 'migrate'], options)
  const advice = /To remove them, (.*?) before/s.exec(read(cwd, 'README.md'))[1]
  const [pattern, ...folders] = [...advice.matchAll(/`(.*?)`/g)].map(([, text]) => text)
  const args = folders.pop().replace('npx portico ', '').split(' ')
  await shell(cwd, `rm ${folders.map((folder) => folder + pattern).join(' ')}`)

  expect((await command(args, options)).output).toContain('DROP TABLE "notes"')
  expect((await command(args, options)).output).toBe('The schema has not changed.\n')
  const site = await serve(['start'], options)
  const browser = httpBrowser(site.url)
  await browser.register('mara')
  expect((await browser.request('?action=home')).body).toMatch(
    /^(?!.*action=notes).*Welcome, mara/s,
  )
  expect(await askServer(options.env, `select to_regclass('notes') as notes`)).toEqual([
    { notes: null },
  ])
  await npm('run typecheck')
  await npm('test')
})

test("under a site's own tests a stack trace names the right line, and its own mail can be sent", async () => {
  const { cwd, npm } = await starterSite()
  writeFiles(cwd, {
    'actions/throws.ts': `import { anyone, Script } from 'portico'
      export default class extends Script {
        static access = anyone
        async launch(): Promise<void> {
          throw new Error('on purpose')
        }
      }`,
    'templates/mail/receipt.txt': `<% subject('Receipt') %>You paid <%= it.total %>.`,
    'actions/notes.test.ts': `import { testPortal } from 'portico/testing'
      import { expect, test } from 'vitest'
      const portal = await testPortal()
      test('both', async () => {
        await portal.client().open('throws')
        await portal.mail.send('receipt', 'mara@example.org', { total: 5 })
        expect(await portal.mail('mara@example.org')).toMatchObject([{ text: 'You paid 5.\\n' }])
        await portal.close()
      }, 60_000)`,
  })
  await npm('run typecheck')
  expect(await npm('test -- --reporter=default')).toMatch(/on purpose\n.*actions\/throws\.ts:5:17/)
})
