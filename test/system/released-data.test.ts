import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { sql } from 'drizzle-orm'
import { expect, test } from 'vitest'
import { codeAt } from '../support/authenticator-app.ts'
import { setClock } from '../support/clock.ts'
import { tryToLogOn } from '../support/people.ts'
import { command, emptyDatabase, serve } from '../support/processes.ts'
import { openSite, repository, writeSite } from '../support/sites.ts'

const folder = join(repository, 'test/fixtures/backups')
const read = (name) => readFileSync(join(folder, name), 'utf8')
const { siteSecret, password, totpSecret, recoveryCode } = JSON.parse(read('0.1.0.json'))
const root = writeSite({
  'db/migrations/0001_notes.sql': read('0001_notes.sql'),
  'db/migrations/0002_later.sql': 'alter table notes add pinned boolean not null default true',
})

async function restored(place) {
  const env = { ...place, SITE_SECRET: siteSecret }
  const { code, output } = await command(['db', 'restore', join(folder, '0.1.0.backup')], {
    cwd: root,
    env,
  })
  expect(code, output).toBe(0)
  return env
}

async function logOnAsAda(portal, code) {
  const { page, client } = await tryToLogOn(portal, 'ada', password)
  await page.submit('Log on', { Code: code })
  return client.user()
}

function nextCode(portal) {
  // Past the last code in the backup, and before its invitation ends.
  setClock(portal, '2026-12-22')
  return codeAt(totpSecret, portal.now())
}

test.each(['embedded', 'server'])(
  "0.1.0's backup restores to the %s engine, migrates and logs on",
  async (engine) => {
    const portal = await openSite({
      root,
      env: await restored(await emptyDatabase(engine)),
      config: { fields: { city: { label: 'City' } } },
    })
    const { accounts, db } = portal
    const ada = await logOnAsAda(portal, nextCode(portal))
    expect(ada).toMatchObject({
      username: 'Ada',
      groups: ['admin', 'crew'],
      fields: { city: 'Tromsø' },
      language: 'en',
    })
    expect((await logOnAsAda(portal, recoveryCode)).id).toBe(ada.id)
    expect(
      await db.execute(
        sql`select text, pinned, known_as from notes join portico.provider_links on user_id = owner_id`,
      ),
    ).toEqual([{ text: 'Book the boathouse', pinned: true, known_as: 'ada@example.org' }])
    expect(await accounts.passkeys.list(ada)).toMatchObject([{ name: 'Laptop' }])
    expect(await accounts.apiTokens.list(ada)).toMatchObject([{ name: 'Reports' }])
    expect(await accounts.invitations.list()).toMatchObject([
      { email: 'di@example.org', groups: ['crew'] },
    ])
    expect((await tryToLogOn(portal, 'bo', password)).isIn).toBe(true)
    expect((await tryToLogOn(portal, 'cy', password)).page.messages).toEqual([
      'This account is suspended.',
    ])
    expect((await accounts.create({ username: 'new' })).user.id).toBe(4)
  },
)

test('a backup without the secret is refused, and makes up none', async () => {
  const { DATA_DIR } = await restored(await emptyDatabase('embedded'))
  const { output } = await command(['db', 'backup', join(DATA_DIR, 'copy')], {
    cwd: root,
    env: { DATA_DIR },
  })
  expect([output, existsSync(join(DATA_DIR, 'secret'))]).toEqual([
    expect.stringContaining('Set SITE_SECRET'),
    false,
  ])
})

test('authenticator apps outlast a change of secret', async () => {
  const env = { ...(await restored(await emptyDatabase('server'))), SITE_SECRET: 'n'.repeat(32) }
  const doctor = async () => (await command(['doctor'], { cwd: root, env })).stdout
  expect(await doctor()).toContain('Add that secret to OLD_SITE_SECRETS')
  const running = await serve(['start'], {
    cwd: root,
    env: { ...env, OLD_SITE_SECRETS: siteSecret },
  })
  await expect.poll(doctor).not.toContain('OLD_SITE_SECRETS')
  await running.stop()
  const portal = await openSite({ root, env })
  expect((await logOnAsAda(portal, nextCode(portal))).username).toBe('Ada')
})
