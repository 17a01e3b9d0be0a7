import {
  expect,
  logOff,
  logOn,
  NEW_PASSWORD,
  PASSWORD,
  register,
  serveSite,
  submit,
  test,
} from './support/fixtures.ts'

test.use({ javaScriptEnabled: false })
const newPassword = { 'New password': NEW_PASSWORD, 'Repeat new password': NEW_PASSWORD }
const heading = (page) => page.getByRole('heading', { level: 1 })

test('register, confirm the address from webmail, and keep a note', { tag: '@quick' }, async ({
  page,
  site,
}) => {
  await register(page, 'mara')
  const { html } = await site.lastMail('mara@example.org')
  await page.route('http://webmail.example/', (route) =>
    route.fulfill({ contentType: 'text/html', body: html }),
  )
  await page.goto('http://webmail.example/')
  await page.getByRole('link', { name: 'Confirm email' }).click()
  await expect(page.getByLabel('Password')).toHaveCount(0)
  await submit(page, 'Confirm email')
  await expect(page.getByRole('status')).toHaveText('mara@example.org is confirmed.')

  await page.getByRole('link', { name: 'Notes', exact: true }).click()
  await submit(page, 'Save note', { 'New note': '<b>Buy oars</b>' })
  await expect(page.getByRole('listitem')).toHaveText('<b>Buy oars</b>')
})

test('edit the profile and move to a new address', { tag: '@quick' }, async ({ page, site }) => {
  await register(page, 'ines')
  await page.getByRole('link', { name: 'ines' }).click()
  await submit(page, 'Save profile', {
    'First name': 'Inês',
    Email: 'moved@example.org',
    'Current password': PASSWORD,
  })
  await page.goto((await site.lastMail('moved@example.org')).link)
  await submit(page, 'Confirm email')
  await expect(heading(page)).toHaveText('Welcome, Inês')
  await page.goto('?action=profile')
  await expect(page.getByLabel('Email')).toHaveValue('moved@example.org')
})

test('change the password, then follow a deep link and mistype once', async ({ page }) => {
  await register(page, 'tom')
  await page.goto('?action=changepw')
  await submit(page, 'Change password', { 'Current password': PASSWORD, ...newPassword })
  await logOff(page)
  await page.goto('?action=notes&from=mail')
  await logOn(page, 'tom', PASSWORD)
  await expect(page.getByRole('alert')).toHaveText('The name or the password is wrong.')
  await logOn(page, 'tom', NEW_PASSWORD)
  const isReadable = test.info().project.name === 'readable'
  await expect(page).toHaveURL(
    isReadable ? /portal\/notes\?from=mail$/ : /\?action=notes&from=mail$/,
  )
})

test('reset a forgotten password by mail', async ({ page, site }) => {
  await register(page, 'ravi')
  await logOff(page)
  await page.getByRole('link', { name: 'Forgot your password?' }).click()
  await submit(page, 'Send link', { 'User name or email': 'RAVI@example.org' })
  await page.goto((await site.lastMail('ravi@example.org')).link)
  await submit(page, 'Set password', newPassword)
  await logOn(page, 'ravi', NEW_PASSWORD)
  await expect(heading(page)).toHaveText('Welcome, ravi')
})

test('Back after logoff shows no private page', async ({ page }) => {
  await register(page, 'lena')
  const response = await page.goto('?action=profile')
  expect(response.headers()['cache-control']).toBe('no-store')
  await logOff(page)
  await page.goBack()
  await expect(heading(page)).toHaveText('Log on')
})

test('logon works from two tabs', async ({ page, context }) => {
  await register(page, 'omar')
  await logOff(page)
  const other = await context.newPage()
  await other.goto('?action=logon')
  for (const tab of [page, other]) {
    await logOn(tab, 'omar')
    await expect(heading(tab)).toHaveText('Welcome, omar')
  }
})

test('two portals on a plain-http intranet name, one under a prefix, keep apart', async ({
  page,
}) => {
  const sites = [
    await serveSite('starter', { host: 'intranet' }),
    await serveSite('starter', { host: 'intranet', path: '/portal' }),
  ]
  for (const { url } of sites) await register(page, 'yuki', url)
  await logOff(page)
  await expect(page).toHaveURL(/\/portal\/(\?action=)?logon$/)
  await page.goto(`${sites[0].url}?action=profile`)
  await expect(heading(page)).toHaveText('Your profile')
  await Promise.all(sites.map((site) => site.close()))
})
