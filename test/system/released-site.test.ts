import { execFileSync } from 'node:child_process'
import { cpSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { brotliDecompressSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { tryToLogOn } from '../support/people.ts'
import { shell } from '../support/shell.ts'
import { openSite, repository, temporaryFolder, writeSite } from '../support/sites.ts'

const fixture = join(repository, 'test/fixtures/releases/0.1.0')
const root = writeSite()
cpSync(join(fixture, 'site'), root, { recursive: true })
const tool = (name) => `"${join(repository, 'node_modules/.bin', name)}"`

test('a site written against 0.1.0 passes its own type check and tests, unedited', async () => {
  expect(await shell(root, tool('tsc'))).toBe('')
  expect(await shell(root, 'node node_modules/portico/bin/portico.js check')).toBe('')
  expect(await shell(root, `${tool('vitest')} run --maxWorkers 1 --no-isolate`)).toMatch(
    /Tests +35 passed \(35\)/,
  )
})

test('the embedded database that 0.1.0 left opens whole', async () => {
  const DATA_DIR = temporaryFolder()
  const input = brotliDecompressSync(readFileSync(join(fixture, 'data.tar.br')))
  execFileSync('tar', ['x', '-C', DATA_DIR], { input })
  const portal = await openSite({ root, env: { DATA_DIR } })
  const logOn = (name) => tryToLogOn(portal, name, 'a long row to the island')

  const { client: ada } = await logOn('ada')
  expect((await ada.open('tasks')).text).toContain('Oil the oarlocks')
  expect((await ada.open('teams')).text).toContain('Eights')
  expect((await ada.open('admin/jobs')).text).toContain('Paint the shed')
  expect(await ada.user()).toMatchObject({ groups: ['admin', 'crew'], fields: { city: 'Tromsø' } })
  expect((await logOn('bo')).page.messages).toEqual(['This account is suspended.'])
  expect((await logOn('cy')).page.messages).toEqual(['This account is waiting for approval.'])
  const statusAfterUnsuspending = async (name) =>
    (await portal.accounts.unsuspend(await portal.accounts.find(name))).user.status
  expect(await Promise.all(['bo', 'di'].map(statusAfterUnsuspending))).toEqual([
    'active',
    'pending',
  ])
  expect((await ada.open('admin/users', { q: 'ødegård' })).texts('tbody a')).toEqual(['Ada'])

  const [{ link }] = await portal.mail('ada@example.org')
  expect((await portal.client().open(new URL(link).search)).text).toContain('Choose a new password')
})
