import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { sql } from 'drizzle-orm'
import { expect, test } from 'vitest'
import { emptyDatabase } from '../test/support/processes.ts'
import { openSite, writeFiles, writeSite } from '../test/support/sites.ts'

const engine = process.env.TEST_DATABASE_URL ? 'server' : 'embedded'
const FIRST = 'create table steps (name text, owner integer references portico.users);\n'
const step = (name) => `insert into steps (name) values ('${name}');`

async function siteWith(files) {
  const [root, env] = [writeSite(files), await emptyDatabase(engine)]
  const start = async (query = sql`select name from steps`) => {
    const portal = await openSite({ root, env })
    return (await portal.db.execute(query).finally(portal.close)).map(({ name }) => name)
  }
  return { root, start }
}

test('each migration runs once, in order, and one that sorts earlier is not skipped', async () => {
  const { root, start } = await siteWith({
    'db/migrations/1_a.sql': FIRST,
    'db/migrations/10_c.sql': step('c'),
    'db/migrations/9_b.sql': step('b'),
  })
  expect(await start()).toEqual(['b', 'c'])
  writeFiles(root, {
    'db/migrations/2_merged.sql': step('merged'),
    'db/migrations/1_a.sql': `\ufeff${FIRST.replace('\n', '\r\n')}`,
  })
  expect(await start()).toEqual(['b', 'c', 'merged'])
})

test('a failed migration is named and leaves nothing behind', async () => {
  const { root, start } = await siteWith({
    'db/migrations/1_a.sql': FIRST,
    'db/migrations/2_b.sql': `${step('half')} select nonsense;`,
  })
  await expect(start()).rejects.toThrow(/2_b\.sql failed and was rolled back: column "nonsense"/)
  writeFiles(root, { 'db/migrations/2_b.sql': step('whole') })
  expect(await start()).toEqual(['whole'])
})

test('an edited or missing migration stops the start before anything else is applied', async () => {
  const { root, start } = await siteWith({ 'db/migrations/1_a.sql': FIRST })
  await start()
  writeFiles(root, {
    'db/migrations/1_a.sql': `${FIRST}-- edited`,
    'db/migrations/2_b.sql': step('b'),
  })
  await expect(start()).rejects.toThrow(/1_a\.sql was changed after it was applied/)
  rmSync(join(root, 'db/migrations/1_a.sql'))
  await expect(start()).rejects.toThrow(/newer than this code.*1_a\.sql/)
  rmSync(join(root, 'db/migrations/2_b.sql'))
  writeFiles(root, { 'db/migrations/1_a.sql': FIRST })
  expect(
    await start(
      sql`insert into portico.migrations values ('portico', '9999_future.sql', '') returning (select count(*) from steps) as name`,
    ),
  ).toEqual([0])
  await expect(start()).rejects.toThrow(/9999_future\.sql.*Upgrade Portico/)
})

test('a migration may not commit by itself, and its settings do not outlast it', async () => {
  const { root, start } = await siteWith({ 'db/migrations/1_a.sql': `begin;\n${FIRST}commit;` })
  await expect(start()).rejects.toThrow(/1_a\.sql has its own BEGIN or COMMIT/)
  for (const ending of ['end;', 'ROLLBACK;']) {
    writeFiles(root, { 'db/migrations/1_a.sql': FIRST + ending })
    await expect(start()).rejects.toThrow('its own BEGIN')
  }
  const dump = `${FIRST} savepoint s; rollback to s; create function one() returns int begin atomic select 1; end; do $$ begin perform 1; end $$; ${step('; commit')} select set_config('search_path', '', false);`
  writeFiles(root, { 'db/migrations/1_a.sql': dump })
  expect(await start()).toEqual(['; commit'])
})
