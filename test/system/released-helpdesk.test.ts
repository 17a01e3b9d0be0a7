import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { Jobs } from 'portico'
import { expect, test } from 'vitest'
import { setClock } from '../support/clock.ts'
import { tryToLogOn } from '../support/people.ts'
import { command, emptyDatabase } from '../support/processes.ts'
import { expectOwnChecksToPass, releasedData, releasedSite } from '../support/releases.ts'
import { openSite, repository } from '../support/sites.ts'

const backups = join(repository, 'test/fixtures/backups')
const { siteSecret, password, importedPassword } = JSON.parse(
  readFileSync(join(backups, '0.2.0.json'), 'utf8'),
)
const root = releasedSite('0.2.0')

test('a site written against 0.2.0 passes its own type check and tests, unedited', () =>
  expectOwnChecksToPass(root, 19))

test('the embedded database that 0.2.0 left opens whole', () =>
  expectWhole({ DATA_DIR: releasedData('0.2.0'), SITE_SECRET: siteSecret }))

test.each(['embedded', 'server'])(
  "0.2.0's backup restores whole to the %s engine",
  async (engine) => {
    const env = { ...(await emptyDatabase(engine)), SITE_SECRET: siteSecret }
    const restore = ['db', 'restore', join(backups, '0.2.0.backup')]
    const { code, output } = await command(restore, { cwd: root, env })
    expect(code, output).toBe(0)
    await expectWhole(env)
  },
)

async function expectWhole(env) {
  const portal = await openSite({ root, env })
  setClock(portal, '2026-12-24T22:00Z')
  const logOn = async (name) => (await tryToLogOn(portal, name, password)).client

  const ticket = await (await logOn('mara')).open('/tickets/3')
  for (const text of ['Drucker in Köln', '£1,250.50', 'Any news?', 'Priority: Normal → High'])
    expect(ticket.text).toContain(text)
  expect((await ticket.click('log.txt')).body).toBe('paper jam\n'.repeat(120_000))
  expect((await (await logOn('tom')).open('/tickets/3')).status).toBe(404)

  const noor = await portal.logon('noor')
  await (await noor.open('account/teams')).submit('Join')
  expect((await noor.user()).teams).toEqual([{ id: 1, name: 'Acme', role: 'member' }])
  expect(await portal.mail('ida@example.org')).toMatchObject([
    { text: expect.stringContaining('Globex') },
  ])

  expect(await Jobs.for(portal).list({ status: 'failed' })).toMatchObject([{ id: 1, attempts: 1 }])
  expect(await portal.runJobs()).toMatchObject([{ id: 2, name: 'survey', status: 'done' }])
  expect(await portal.mail('mara@example.org')).toMatchObject([
    { subject: 'How did we do on "Drucker in Köln"?' },
  ])

  const isIn = async (name) => (await tryToLogOn(portal, name, importedPassword)).isIn
  expect(await Promise.all(['asa', 'bo', 'cy'].map(isIn))).toEqual([true, true, false])
}
