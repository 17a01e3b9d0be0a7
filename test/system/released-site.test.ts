import { expect, test } from 'vitest'
import { tryToLogOn } from '../support/people.ts'
import { expectOwnChecksToPass, releasedData, releasedSite } from '../support/releases.ts'
import { openSite } from '../support/sites.ts'

const root = releasedSite('0.1.0')

test('a site written against 0.1.0 passes its own type check and tests, unedited', () =>
  expectOwnChecksToPass(root, 35))

test('the embedded database that 0.1.0 left opens whole', async () => {
  const portal = await openSite({ root, env: { DATA_DIR: releasedData('0.1.0') } })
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
