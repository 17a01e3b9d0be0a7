import { readFileSync } from 'node:fs'
import { expect, inspect, logOn, PASSWORD, serveSite, submit, test } from './support/fixtures.ts'

const tab = (page, name) =>
  page.getByRole('main').getByRole('navigation').getByRole('link', { name, exact: true }).click()

test('an administrator runs the site', async ({ page }) => {
  const site = await serveSite('starter', { config: { registration: { mode: 'approve' } } })
  const { portal } = site
  for (let index = 1; index <= 30; index++) {
    await portal.accounts.create({
      username: `rower${index}`,
      email: `rower${index}@example.org`,
      emailVerified: index % 5 > 0,
    })
    if (index % 4 === 0 || index % 7 === 0) portal.advance(2 * 86_400)
  }
  await portal.accounts.create({
    username: 'ada',
    email: 'ada@example.org',
    password: PASSWORD,
    groups: ['admin'],
  })
  await portal.client().post('register', {
    username: 'newcomer',
    email: 'new@example.org',
    password: PASSWORD,
    password_confirm: PASSWORD,
  })
  await page.goto(`${site.url}?action=admin`)
  await logOn(page, 'ada')
  await inspect(page, 'admin')

  await tab(page, 'Groups')
  await submit(page, 'Add group', { 'New group': 'Editors' })
  await inspect(page, 'admin-groups')
  await tab(page, 'Users')
  await inspect(page, 'admin-users')
  await page.getByRole('link', { name: 'New user' }).click()
  await page.getByLabel('editors').check()
  await submit(page, 'Create user', { 'User name': 'rower1', Email: 'edda@example.org' })
  await inspect(page, 'admin-new-wrong')
  await submit(page, 'Create user', { 'User name': 'edda' })
  await expect(page.getByLabel('editors')).toBeChecked()
  await submit(page, 'Suspend')
  await inspect(page, 'admin-edit')
  await page.getByRole('link', { name: 'Delete' }).click()
  await inspect(page, 'admin-delete')
  await submit(page, 'Delete')

  await tab(page, 'Invitations')
  await submit(page, 'Send invitation', { Email: 'guest@example.org' })
  await inspect(page, 'admin-invitations')
  await tab(page, 'Approvals')
  await inspect(page, 'admin-approvals')
  await submit(page, 'Approve')
  await expect(page.getByText('Nobody is waiting.')).toBeVisible()
  for (const name of ['Mail', 'Audit log']) {
    await tab(page, name)
    await inspect(page, `admin-${name.slice(0, 5).toLowerCase()}`)
  }
  await site.close()
})

test('a member ends a session, downloads their data and leaves', async ({ page, site }) => {
  await site.portal.logon('sven', { password: PASSWORD })
  await page.goto('?action=account/sessions')
  await logOn(page, 'sven')
  await inspect(page, 'account-sessions')
  await submit(page, 'End', { 'Your password': PASSWORD })
  await expect(page.getByRole('listitem')).toHaveText(/Chrome, Linux.*This browser/s)
  await tab(page, 'History')
  await inspect(page, 'account-history')
  await tab(page, 'Your data')
  await inspect(page, 'account-export')
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    submit(page, 'Download my data'),
  ])
  expect(JSON.parse(readFileSync(await download.path())).account.username).toBe('sven')
  await page.getByRole('link', { name: 'Delete my account' }).click()
  await inspect(page, 'account-delete')
  await submit(page, 'Delete my account', { 'Your password': PASSWORD })
  await expect(page.getByRole('status')).toHaveText('Your account is deleted.')
})
