import { expect, test } from 'vitest'
import { askServer, command, emptyDatabase, portico } from '../support/processes.ts'
import { writeSite } from '../support/sites.ts'

const env = await emptyDatabase('server')
const config = (text) => ({ 'app/config.ts': `\n${text}` })
const schema = (columns) => ({
  'db/schema.ts': `import * as pg from 'drizzle-orm/pg-core'\nexport const a = pg.pgTable('a', { ${columns} })`,
})
const snapshot = (text) => ({
  'db/migrations/1.sql': 'select 1',
  'db/migrations/meta/1.json': text,
})

test.each([
  ['start', config(`throw new Error('boom')`), /config\.ts:2: boom\. LOG_LEVEL=debug/],
  ['db migrate', config(`throw 'boom'`), /config\.ts: Loading it threw 'boom'/],
  ['user list', config(`import 'gone'`), /config\.ts:2: Cannot find package 'gone'/],
  ['group list', config(`import 'portico/gone'`), /config\.ts:2: Package subpath/],
  ['routes', config(`export { gone } from 'portico'`), /config\.ts:2: .*export named 'gone'/],
  ['routes', config('await new Promise(() => {})'), /never settles/],
  [
    'routes',
    config(`Promise.reject(new Error('stray')); export default {}`),
    /config\.ts:2: stray/,
  ],
  ['routes', { 'actions/a.js': '\nconst = 1' }, /a\.js:2: Unexpected token/],
  ['routes', { 'actions/a.ts': Buffer.from('\ufeffexport {}', 'utf16le') }, /a\.ts: .*UTF-16/],
  ['routes', { 'package.json': '{\n,' }, /package\.json:2: It must be one JSON object/],
  ['routes', { 'tsconfig.json': '{ "extends": "./gone" }' }, /tsconfig\.json: .*gone/],
  ['routes', { '.env/bin': '' }, /\.env: This is a folder/],
  ['db generate', snapshot('<<<<<<< HEAD'), /meta.1\.json: It must be one JSON object/],
  ['db generate', snapshot('{}'), /meta.1\.json: This is not a snapshot/],
  ['db generate', schema(`n: pg.bigint({ mode: 'bigint' }).default(0n)`), /default is a BigInt/],
  ['db generate', schema('n: pg.text().references(() => a.gone)'), /cannot read the schema/],
  ['db generate', schema('n: pg.txet()'), /schema\.ts:2: .*txet is not a function/],
  ['db restore app', {}, /app is a folder/],
  ['db backup gone/file', {}, /no folder gone/],
  ['user import gone.csv', {}, /no file gone\.csv/],
  [
    'user add mara',
    config(`export default { hooks: { register() { null.x } } }`),
    /config\.ts:2: Cannot read/,
  ],
])('portico %s fails with one line (%#)', async (line, files, message) => {
  const options = { cwd: writeSite(files), env: { ...env, LOG_LEVEL: 'warn' } }
  const { code, stderr } = await command(line.split(' '), options)
  expect([code, stderr.trim().split('\n')]).toEqual([1, [expect.stringMatching(message)]])
})

test('a file that is passed over or misread because of how it was saved gets a warning', async () => {
  const cwd = writeSite({
    '.env.txt': 'A=1',
    'db/migrations/1.SQL': 'select 1',
    'app/config.ts': Buffer.from(`export default { name: 'Café' }`, 'latin1'),
  })
  const { code, stderr } = await command(['db', 'migrate'], { cwd, env })
  expect([code, ...stderr.trim().split('\n')]).toEqual([
    0,
    ...['.env.txt is not read', 'config.ts is not UTF-8', '1.SQL is not run'].map((text) =>
      expect.stringContaining(text),
    ),
  ])
})

test('LOG_LEVEL=debug adds the stack', async () => {
  const cwd = writeSite(config(`throw new Error('boom')`))
  const { stderr } = await command(['routes'], { cwd, env: { LOG_LEVEL: 'debug' } })
  expect(stderr).toMatch(/\n +at .*config\.ts:2:/)
})

test.each(['routes', 'user export'])(
  'portico %s ends quietly when its reader leaves',
  async (line) => {
    const run = portico(line.split(' '), { cwd: writeSite(), env: { ...env, LOG_LEVEL: 'warn' } })
    run.child.stdout.destroy()
    expect(await run.exited).toMatchObject({ code: 0, stderr: '' })
  },
)

test("the database's refusal is one line", async () => {
  const options = { cwd: writeSite(), env: await emptyDatabase('server') }
  await command(['db', 'migrate'], options)
  await askServer(options.env, 'drop table portico.groups cascade')
  expect((await command(['group', 'list'], options)).stderr).toMatch(
    /^error: The database says: relation "portico.groups" does not exist\. .*\n$/,
  )
})
