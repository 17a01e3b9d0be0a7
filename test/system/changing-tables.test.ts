import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { askServer, command, emptyDatabase } from '../support/processes.ts'
import { openSite, PUBLIC, script, writeFiles, writeSite } from '../support/sites.ts'

const schema = (tables) => ({
  'db/schema.ts': `import * as pg from 'drizzle-orm/pg-core'
    const { pgTable, pgEnum, text, varchar, integer, boolean, date, index } = pg
    const id = () => integer().primaryKey().generatedByDefaultAsIdentity()
    ${tables}`,
})

/** A site whose database has these tables and rows. `change` generates a migration for other tables. */
async function siteWith(tables, rows) {
  const options = { cwd: writeSite(schema(tables)), env: await emptyDatabase('server') }
  const run = (...args) => command(['db', ...args], options)
  await run('generate')
  await run('migrate')
  await askServer(options.env, rows)
  return {
    run,
    ask: (statement) => askServer(options.env, statement),
    migrations: () =>
      readdirSync(join(options.cwd, 'db/migrations')).filter((name) => /sql$/.test(name)),
    read: (name) => readFileSync(join(options.cwd, 'db/migrations', name), 'utf8'),
    change(changed, ...flags) {
      writeFiles(options.cwd, schema(changed))
      return run('generate', ...flags)
    },
  }
}

describe('db generate', () => {
  test('a changed type converts the rows and the default', async () => {
    const boats = (columns) => `export const size = pgEnum('size', ['S', 'L'])
      export const boats = pgTable('boats', { ${columns} })`
    const site = await siteWith(
      boats(
        `a: text().default('1'), b: integer().default(0), c: text(), d: boolean(), e: text().default('S'), f: integer()`,
      ),
      `insert into boats values ('7', 2, '', true, 'L', 5), (null, 0, '2030-01-31', null, null, null)`,
    )
    const { stdout } = await site.change(
      boats(
        `a: integer().default(1), b: boolean(), c: date(), d: integer(), e: size().default('S'), f: text()`,
      ),
    )
    expect(stdout.match(/(?<=warning: boats\.)\w/g)).toEqual(['a', 'b', 'c', 'd', 'e'])
    expect((await site.run('migrate')).stderr).toBe('')
    await site.ask('insert into boats default values')
    expect((await site.ask('select boats::text from boats')).map(({ boats }) => boats)).toEqual([
      '(7,t,,1,L,5)',
      '(,f,2030-01-31,,,)',
      '(1,,,,S,)',
    ])
  })

  test('it warns of what rows can make fail, and never cuts a text short', async () => {
    const site = await siteWith(
      `export const boats = pgTable('boats', { name: text(), seats: integer(), built: integer() })`,
      `insert into boats values ('Kingfisher', null, 1999)`,
    )
    const { stdout } = await site.change(`
      export const boats = pgTable('boats', { name: varchar({ length: 4 }).unique(), seats: integer().notNull(),
        built: date(), club: text().notNull(), isNew: boolean().notNull().default(false) })
      export const oars = pgTable('oars', { side: text().notNull().unique() })`)
    expect(stdout.match(/warning: .*/g).sort()).toEqual([
      expect.stringMatching(
        /boats.built changes from integer to date, which fails unless you add a USING/,
      ),
      expect.stringMatching(/boats.club is new and "not null"/),
      expect.stringMatching(/boats.name changes from text to varchar\(4\)/),
      expect.stringMatching(/boats.seats becomes "not null"/),
      expect.stringMatching(/the migration fails even on empty tables/),
      expect.stringMatching(/this fails if a row does not keep to it: .*"boats"/),
    ])
    expect((await site.run('migrate')).stderr).toContain('too long')
  })

  test('keys: an identity goes on counting, a new one follows its column, and a renamed one stays', async () => {
    const site = await siteWith(
      `export const boats = pgTable('boats', { id: integer().primaryKey(), code: text('a').unique() })
       export const oars = pgTable('oars', { boat: text().references(() => boats.code), made: text() })`,
      `insert into boats values (7, 'x'); insert into oars values ('x', 'kept')`,
    )
    const { stdout } = await site.change(
      `export const boats = pgTable('boats', { id: id(), code: text('b').unique() })
       export const oars = pgTable('oars', { boat: text().references(() => boats.code), side: integer().default(1),
         made: text().generatedAlwaysAs("'new'") }, (each) => [pg.primaryKey({ columns: [each.boat, each.side] })])`,
      '--rename',
      'boats.a=b',
    )
    expect(stdout).toMatch(/deletes data.*"made"/)
    expect(stdout).toMatch(/does not keep to it.*PRIMARY KEY/)
    expect((await site.run('migrate')).stderr).toBe('')
    expect(await site.ask('insert into boats default values returning id')).toEqual([{ id: 8 }])
  })

  const club = ({ table, column, type, kind }) => `
    export const kind = pgEnum('${kind}', ['S', 'L'])
    export const boats = pgTable('${table}', { id: id(), x: ${type}('${column}').unique(), size: kind().default('S') },
      (each) => [index('by_x').on(each.x)])
    export const oars = pgTable('oars', { boat: integer().references(() => boats.id) })`
  const before = club({ table: 'boats', column: 'name', type: 'text', kind: 'size' })
  const rows = `insert into boats (name) values ('8'); insert into oars values (1)`

  test('a renamed table, column and enum keep their data', async () => {
    const site = await siteWith(before, rows)
    const after = club({ table: 'hulls', column: 'seats', type: 'integer', kind: 'length' })
    expect((await site.change(after)).stderr).toContain('add --rename boats=hulls')
    expect((await site.change(after, '--rename', 'boat=hulls')).stderr).toContain(
      'Did you mean "boats"',
    )
    expect(site.migrations()).toHaveLength(1)

    const flags = ['boats.name=seats', 'boats=hulls', 'size=length'].flatMap((each) => [
      '--rename',
      each,
    ])
    expect((await site.change(after, ...flags)).stdout).not.toContain('deletes data')
    expect((await site.run('migrate')).stderr).toBe('')
    await site.ask('insert into hulls (seats) values (4)')
    expect(await site.ask('select * from hulls')).toEqual([
      { id: 1, seats: 8, size: 'S' },
      { id: 2, seats: 4, size: 'S' },
    ])
    await expect(site.ask('insert into oars values (9)')).rejects.toThrow('foreign key')
    expect((await site.run('generate')).stdout).toContain('has not changed')
  })

  test.each([
    [{ table: 'boats', column: 'title' }, [{ id: 1, title: null, size: 'S' }]],
    [{ table: 'hulls', column: 'name' }, []],
  ])('--drop says that %j is no rename', async (names, left) => {
    const site = await siteWith(before, `insert into boats (name) values ('8')`)
    const { stdout } = await site.change(club({ ...names, type: 'text', kind: 'size' }), '--drop')
    expect(stdout).toContain('this deletes data')
    expect((await site.run('migrate')).stderr).toBe('')
    expect(await site.ask(`select * from ${names.table}`)).toEqual(left)
  })
})

describe.each(['embedded', 'server'])('db seed on the %s engine', (engine) => {
  const seed = (body) => ({
    'db/seed.ts': `export default async function seed({ accounts, mail }) { ${body} }`,
  })

  test('it is all or nothing, and refuses a database with accounts unless forced', async () => {
    const cwd = writeSite(
      seed(`await accounts.create({ username: 'ann' })\nthrow new Error('half-way')`),
    )
    const options = { cwd, env: await emptyDatabase(engine) }
    expect((await command(['db', 'seed'], options)).stderr).toMatch(/seed\.ts:2: half-way/)

    writeFiles(
      cwd,
      seed(
        `accounts.create({ username: 'u' + (await accounts.count()), password: 'a long row to the island' })`,
      ),
    )
    expect((await command(['db', 'seed'], options)).stdout).toBe('Ran db/seed.ts.\n')
    expect(await command(['db', 'seed'], options)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('--force'),
    })
    await command(['db', 'seed', '--force'], options)
    const { stdout } = await command(['user', 'list', '--json'], options)
    expect(JSON.parse(stdout).map(({ username }) => username)).toEqual(['u0', 'u1'])
  })
})

test("a seed's mail has readable URLs, as routes shows them", async () => {
  const cwd = writeSite({
    'app/config.ts': 'export default { readableUrls: true }',
    'actions/help.ts': script('', `${PUBLIC} static path = '/help/:slug'`),
    'templates/mail/help.txt': `<% subject('Help') %><%= url('help', { slug: 'intro' }) %>`,
    'db/seed.ts': `export default ({ mail }) => mail.send('help', 'ann@example.org')`,
  })
  const env = { ...(await emptyDatabase('server')), SITE_URL: 'http://localhost:3000' }
  expect((await command(['routes'], { cwd, env })).stdout).toMatch(/^help +\/help\/:slug +actions/m)
  await command(['db', 'seed'], { cwd, env })
  const portal = await openSite({ root: cwd, env })
  expect((await portal.mail())[0].link).toBe('http://localhost:3000/help/intro')
})
