import { Jobs } from 'portico'
import { cleanUpAll, job, writeSite } from '../test/support/sites.ts'
import {
  expect,
  inspect,
  logOn,
  PASSWORD,
  register,
  serveSite,
  submit,
  test,
} from './support/fixtures.ts'

test("a visitor's pages are accessible, in error too", async ({ page }) => {
  for (const action of ['home', 'logon', 'register', 'emailpw', 'resetpw', 'nope']) {
    await page.goto(`?action=${action}`)
    await inspect(page, `visitor-${action}`)
  }
  await page.goto('?action=logon')
  await logOn(page, 'nobody')
  await inspect(page, 'logon-wrong')
  await page.goto('?action=register')
  await submit(page, 'Create account', {
    'User name': 'a@b',
    Email: 'nope',
    Password: 'password',
    'Repeat password': 'x',
    'Middle initial': 'ab',
  })
  await expect(page.getByLabel('User name')).toBeFocused()
  await inspect(page, 'register-wrong')
})

test("a member's pages are accessible, with a long name too", async ({ page, site }) => {
  const name = 'wolfeschlegelsteinhausenbergerdorff'
  await register(page, name)
  await inspect(page, 'member-home')
  for (const action of ['profile', 'changepw', 'logoff', 'notes']) {
    await page.goto(`?action=${action}`)
    await inspect(page, `member-${action}`)
  }
  await submit(page, 'Save note', { 'New note': 'Book the boathouse for Saturday' })
  await inspect(page, 'notes-saved')

  await page.context().clearCookies()
  await page.goto((await site.lastMail(`${name}@example.org`)).link)
  await inspect(page, 'verify')
  await page.goto('?action=emailpw')
  await submit(page, 'Send link', { 'User name or email': name })
  await page.goto((await site.lastMail(`${name}@example.org`)).link)
  await inspect(page, 'resetpw')
})

test('every type of field is accessible, in error too', async ({ page }) => {
  const fields = {
    about: { label: 'About you', type: 'longText', hint: 'Other members can read this.' },
    size: { label: 'Shirt size', type: 'select', options: ['S', 'M', 'L'] },
    born: { label: 'Born', type: 'date' },
    height: { label: 'Height', type: 'number' },
    news: {
      label: 'Send me news',
      type: 'checkbox',
      hint: 'Once a month.',
      validate: (on) => (on ? 'There is no news.' : undefined),
    },
  }
  const site = await serveSite('starter', { config: { fields } })
  await register(page, 'noor', site.url)
  await page.goto(`${site.url}?action=profile`)
  await page.getByLabel('Send me news').check()
  await submit(page, 'Save profile', {
    Height: '1.72',
    Email: 'nope',
    'Current password': PASSWORD,
  })
  await expect(page.getByLabel('Height')).toHaveValue('1.72')
  await inspect(page, 'profile-wrong')
  await site.close()
})

test('the jobs page is accessible, empty and full', async ({ page, site }) => {
  await register(page, 'keeper')
  await site.portal.accounts.groups.join('admin', await site.portal.accounts.find('keeper'))
  await page.goto('?action=admin/jobs')
  await inspect(page, 'jobs-empty')

  const root = writeSite({
    'app/jobs/remind.ts': job(
      `throw new Error('The calendar did not answer.')`,
      `static schedule = '0 6 * * *'; static attempts = 1`,
    ),
    'app/jobs/billing/monthly-statements.ts': job('', `static schedule = '30 2 1 * *'`),
  })
  const full = await serveSite(root, { config: { jobs: { folder: 'app/jobs' } } })
  await register(page, 'ada', full.url)
  await full.portal.accounts.groups.join('admin', await full.portal.accounts.find('ada'))
  await Jobs.for(full.portal).runNow('remind')
  await full.portal.runJobs()
  await page.goto(`${full.url}?action=admin/jobs`)
  await submit(page, 'Run now')
  await expect(page.getByRole('main')).toContainText('The calendar did not answer.')
  await inspect(page, 'jobs-full')
  await full.close()
  await cleanUpAll()
})
