import { rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { expect, test } from 'vitest'
import { httpBrowser } from '../support/http-browser.ts'
import { emptyDatabase, serve } from '../support/processes.ts'
import { PUBLIC, script, temporaryFolder, writeFiles, writeSite } from '../support/sites.ts'

const cwd = writeSite({ 'app/config.ts': 'export default { passwords: { cost: 4 } }' })
const env = await emptyDatabase('embedded')
const site = await serve(['dev'], { cwd, env })
const browser = httpBrowser(site.url)
await browser.register('mara')

const page = async (action) => (await browser.request(`?action=${action}`)).body
const eventually = (action) => expect.poll(() => page(action), { timeout: 20_000 })

test('new and changed actions, templates, config and migrations are picked up, and the session stays', async () => {
  writeFiles(cwd, {
    'db/migrations/1.sql': '',
    'actions/deep/hello.ts': script(`this.render('hello', { word: 'one' })`),
    'templates/hello.html': 'Says <%= it.word %> to <%= user %>',
  })
  await eventually('deep/hello').toContain('Says one to mara')
  writeFiles(cwd, { 'templates/hello.html': 'Shouts <%= it.word %>' })
  expect(await page('deep/hello')).toContain('Shouts one')

  writeFiles(cwd, {
    'app/config.ts': `export default { name: 'Renamed' }`,
    'db/migrations/1.sql': `create table words as select 'two' as word`,
    'actions/deep/hello.ts': script(
      `this.render('hello', (await this.db.execute(sql\`select * from words\`))[0])`,
    ),
  })
  await eventually('deep/hello').toMatch(/Renamed.*Shouts two/s)
})

test('an imported file reloads the site wherever it is, and a file that the site writes does not', async () => {
  const shared = join(temporaryFolder(), 'rates.json')
  writeFileSync(shared, '1')
  writeFiles(cwd, {
    'lib/prices.json': '2',
    'lib/sizes.json': '3',
    'actions/prices.ts': `
      import { writeFileSync } from 'node:fs'
      import { createRequire } from 'node:module'
      import prices from '../lib/prices.json' with { type: 'json' }
      const sizes = createRequire(import.meta.url)('../lib/sizes.json')
      let visits = 0
      ${script(`
        writeFileSync('lib/visits.json', String(++visits))
        const { default: rates } = await import('${pathToFileURL(shared)}', { with: { type: 'json' } })
        this.json({ all: [rates, prices, sizes], visits })`)}`,
  })
  await eventually('prices').toContain('[1,2,3]')
  writeFiles(cwd, { 'lib/prices.json': '20' })
  await eventually('prices').toContain('[1,20,3]')
  writeFiles(cwd, { 'lib/sizes.json': '30' })
  await eventually('prices').toContain('[1,20,30]')
  writeFileSync(shared, '10')
  await eventually('prices').toContain('[10,20,30]')
  await eventually('prices').toContain('"visits":20')
})

test.each([
  ['.env', 'SMTP_URL smtp://me:hush@localhost', /\.env:1: This line sets nothing(?!.*hush)/s],
  ['tsconfig.json', '{ "extends": "./gone.json" }', /tsconfig\.json: .*gone\.json/],
])('a broken %s is shown, and survived', async (name, text, message) => {
  writeFiles(cwd, { [name]: text })
  await eventually('home').toMatch(message)
  rmSync(join(cwd, name))
  await eventually('home').toContain('Welcome, mara')
})

test('no request is dropped by a reload', async () => {
  for (const word of ['a', 'b', 'c']) {
    writeFiles(cwd, { 'actions/busy.ts': script(`this.json('${word}')`) })
    const hammer = async () => {
      for (let count = 0; count < 2000; count++)
        if ((await page('busy')) === `"${word}"`) return true
    }
    expect(await Promise.all([hammer(), hammer(), hammer()])).toEqual([true, true, true])
  }
})

test('a syntax error is shown with its line, and survived', async () => {
  writeFiles(cwd, { 'actions/slip.ts': 'const fine = 1\nconst = <oops>\n' })
  await eventually('home').toMatch(/actions\/slip\.ts, line 2.*<mark> +2 {2}const = &lt;oops&gt;/s)
  rmSync(join(cwd, 'actions/slip.ts'))
  await eventually('home').toContain('Welcome, mara')
})

test('a fault in an action or a template shows its source line', async () => {
  writeFiles(cwd, {
    'actions/throws.ts': script(`\nthrow new Error('on purpose')\n`),
    'actions/draws.ts': script(`this.render('draws')`),
    'templates/draws.html': '<p>fine</p>\n<%= it.no.such %>\n',
  })
  await eventually('throws').toMatch(/<mark> +\d+ {2}throw new Error/)
  await eventually('draws').toMatch(
    /templates\/draws\.html, line 2.*<mark> +2 {2}&lt;%= it\.no\.such/s,
  )
})

test('a site process that dies inside a transaction harms nothing', async () => {
  const dies = `await this.db.transaction(async () => {
    await this.db.execute(sql\`delete from portico.users\`)
    process.kill(process.pid, 'SIGKILL')
  })`
  writeFiles(cwd, { 'actions/dies.ts': script(dies) })
  await expect.poll(() => page('dies').catch(() => 'dropped'), { timeout: 20_000 }).toBe('dropped')
  await expect.poll(() => browser.isLoggedOn().catch(() => false), { timeout: 20_000 }).toBe(true)
})

test('Ctrl-C ends it cleanly, and the data is whole', async () => {
  expect((await site.stop('SIGINT')).code).toBe(0)
  const again = await serve(['start'], { cwd, env })
  expect((await httpBrowser(again.url).logon('mara')).status).toBe(303)
})

test('check runs in the background, and a missing column names the fix', async () => {
  const schema = (columns) =>
    `import { pgTable, text } from 'drizzle-orm/pg-core'\nexport const oars = pgTable('oars', { ${columns} })`
  const cwd = writeSite({
    'db/schema.ts': schema('side: text(), wood: text()'),
    'db/migrations/1.sql': 'create table oars (side text)',
    'actions/oars.ts': `import { oars } from '../db/schema.ts'
      ${script(`this.render('oars', { rows: await this.db.select().from(oars) })`, PUBLIC)}`,
    'templates/oars.html': '<%= it.rowz %>',
  })
  const running = await serve(['dev'], { cwd, env: await emptyDatabase('embedded') })
  const { body } = await httpBrowser(running.url).request('?action=oars')
  expect(body).toMatch(/column &quot;wood&quot; does not exist.*npx portico db generate/s)
  const output = () => expect.poll(() => running.output, { timeout: 120_000 })
  await output().toContain('templates/oars.html:1: error: Nothing passes "rowz"')
  writeFiles(cwd, { 'templates/oars.html': '<%= it.rows.length %>' })
  await output().toContain('portico check finds nothing more.')
})
