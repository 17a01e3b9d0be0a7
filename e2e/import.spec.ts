import { join } from 'node:path'
import {
  expect,
  inspect,
  logOff,
  logOn,
  PASSWORD,
  serveSite,
  submit,
  test,
} from './support/fixtures.ts'

test('an administrator imports a file, and its people log on', async ({ page }) => {
  const logon = { fields: { desk: { label: 'Desk', type: 'select', options: ['North', 'South'] } } }
  const site = await serveSite('starter', { config: { logon } })
  await site.portal.accounts.create({ username: 'ada', password: PASSWORD, groups: ['admin'] })
  await site.portal.accounts.create({ username: 'kashendale', email: 'other@example.org' })
  await page.goto(`${site.url}?action=admin/users`)
  await inspect(page, 'logon-fields')
  await logOn(page, 'ada')
  await page.getByRole('link', { name: 'Import' }).click()
  await inspect(page, 'import')
  await page
    .getByLabel('File', { exact: true })
    .setInputFiles(join(import.meta.dirname, '../test/fixtures/user-stores/cgi-portal.sql'))
  await submit(page, 'Preview')
  await inspect(page, 'import-preview')
  expect(await site.portal.accounts.count()).toBe(2)
  await page.getByLabel('skip the bad rows').check()
  await submit(page, 'Import')
  await expect(page.getByRole('status')).toContainText('8 accounts are imported.')
  await inspect(page, 'imported')
  await page.goto(`${site.url}?action=admin`)
  await expect(page.getByRole('main')).toContainText('old hash: 7')
  await inspect(page, 'imported-overview')
  await logOff(page)
  await logOn(page, 'lena', 'thimble glacier meadow')
  await expect(page.getByRole('banner')).toContainText('lena')
  await site.close()
})
