import { expect, test } from 'vitest'
import { openSite } from '../../../test/support/sites.ts'

const portal = await openSite()
const admin = await portal.logon('ada', { groups: ['admin'] })
const file = new File(['username,status,created\nbo,1,01/02/2018\ncy,0,03/04/2018\n'], 'old.csv')
const upload = (fields) => admin.post('admin/users/import', { file, ...fields })

test('the form asks what a column and a date mean, and takes the answers', async () => {
  expect((await upload({ date_order: '' })).text).toContain('--map status=active')
  const map = '--map status=active'
  expect((await upload({ map })).text).toContain('--date-order')
  const preview = await upload({ map, date_order: 'dmy' })
  expect(await portal.accounts.count()).toBe(1)
  const [, sealed] = /name="sealed"[^>]*value="([^"]+)"/.exec(preview.body)
  await admin.post('admin/users/import', { sealed })
  expect(await portal.accounts.list()).toMatchObject([
    { username: 'ada' },
    { username: 'bo', status: 'active', createdAt: new Date('2018-02-01') },
    { username: 'cy', status: 'suspended' },
  ])
})
