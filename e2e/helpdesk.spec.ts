import seed from '../examples/helpdesk/db/seed.ts'
import {
  expect,
  inspect,
  logOff,
  logOn,
  register,
  serveSite,
  submit,
  test,
} from './support/fixtures.ts'

const SEEDED = 'tickets and comments'

test('a colleague is invited and opens a ticket, and staff work on it', async ({ page }) => {
  test.slow()
  const desk = await serveSite('examples/helpdesk')
  await seed(desk.portal)
  const follow = (name) => page.getByRole('link', { name, exact: true }).first().click()
  const become = async (name) => {
    await logOff(page)
    await page.goto(`${desk.url}logon`)
    await logOn(page, name, SEEDED)
  }

  await page.goto(`${desk.url}help/getting-started`)
  await follow('Add your company')
  await logOn(page, 'mara', SEEDED)
  await follow('Acme')
  await submit(page, 'Send invitation', { Email: 'noor@example.org' })
  await inspect(page, 'team')
  await follow('Leave the team')
  await submit(page, 'Leave the team')
  await inspect(page, 'team-last-owner')
  await logOff(page)

  const invitation = await desk.lastMail('noor@example.org')
  await register(page, 'noor', desk.url)
  await inspect(page, 'tickets-empty')
  await page.goto((await desk.lastMail('noor@example.org')).link)
  await submit(page, 'Confirm email')
  await page.goto(invitation.link)
  await inspect(page, 'teams-invited')
  await submit(page, 'Join')

  await follow('Tickets')
  await follow('New ticket')
  await page.getByLabel('Attachments').setInputFiles('docs/screenshot.png')
  const Description = 'It jams on **every** page:\n\n- tray 1\n- tray 2'
  await submit(page, 'Save', {
    Title: 'The printer on the second floor',
    Description,
    Amount: 'lots',
  })
  await inspect(page, 'ticket-wrong')
  await submit(page, 'Save', { Amount: '1,250.5', Due: '2030-01-31T09:30' })
  await expect(page).toHaveURL(/\/tickets\/3$/)
  await expect(page.locator('.files img')).not.toHaveJSProperty('naturalWidth', 0)
  await submit(page, 'Add comment', { Comment: 'Is anybody there?' })

  await become('sam')
  await inspect(page, 'tickets')
  await page.getByLabel('Company').selectOption('Acme')
  await submit(page, 'Search', { 'Search for': 'printer' })
  const download = page.waitForEvent('download')
  await follow('Download CSV')
  expect((await download).suggestedFilename()).toBe('Tickets.csv')
  await follow('Edit')
  await page.getByLabel('Assignee').selectOption('sam')
  await page.getByLabel('Priority').selectOption('High')
  await submit(page, 'Save')
  await submit(page, 'Add comment', { Comment: 'We are on our way.' })
  expect((await desk.lastMail('sam@example.org')).subject).toContain('New comment')
  await inspect(page, 'ticket')

  await follow('Tickets')
  for (const name of ['Acme', 'Globex']) await page.getByRole('checkbox', { name }).check()
  await submit(page, 'Delete')
  await inspect(page, 'tickets-delete')
  await submit(page, 'Delete')
  await expect(page.getByRole('status')).toContainText('2 were deleted.')
  await follow('Companies')
  await inspect(page, 'companies')
  await desk.portal.accounts.groups.join('admin', await desk.portal.accounts.find('sam'))
  await page.goto(`${desk.url}admin/teams`)
  await inspect(page, 'admin-teams')
  await desk.close()
})
