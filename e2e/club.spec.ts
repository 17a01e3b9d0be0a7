import { readFileSync } from 'node:fs'
import {
  expect,
  inspect,
  logOff,
  logOn,
  PASSWORD,
  register,
  serveSite,
  submit,
  test,
} from './support/fixtures.ts'

test('a member joins, posts a picture, and an editor moderates it', async ({ page }) => {
  const club = await serveSite('examples/club')
  const { accounts } = club.portal
  const fields = { full_name: 'Edda Berg', side: 'Cox', agreed: true }
  await accounts.create({
    username: 'edda',
    email: 'edda@example.org',
    password: PASSWORD,
    groups: ['editors'],
    fields,
  })

  await register(page, 'mara', club.url)
  await inspect(page, 'club-terms')
  await submit(page, 'I agree')
  await expect(page.getByText('Confirm your email address to post')).toBeVisible()
  await page.goto((await club.lastMail('mara@example.org')).link)
  await submit(page, 'Confirm email')

  await page
    .getByLabel('Picture')
    .setInputFiles({ name: 'a.txt', mimeType: 'text/plain', buffer: Buffer.from('x') })
  await submit(page, 'Post', { 'New notice': 'Our new site is up.' })
  await expect(page.getByText('Send a JPEG or a PNG.')).toBeVisible()
  const pngWidth = readFileSync('docs/screenshot.png').readUInt32BE(16)
  await page.getByLabel('Picture').setInputFiles('docs/screenshot.png')
  await submit(page, 'Post')
  await expect(page.getByAltText('A picture from mara')).toHaveJSProperty('naturalWidth', pngWidth)
  await expect(page.getByRole('button', { name: 'Hide' })).toHaveCount(0)

  await page.getByRole('link', { name: 'Members' }).click()
  await inspect(page, 'club-directory')
  await submit(page, 'Search', { 'User name or email': 'EDD' })
  await expect(page.getByRole('article')).toHaveText(/Edda Berg\s+edda · Cox · editors/)

  await logOff(page)
  await logOn(page, 'edda')
  await submit(page, 'Hide')
  await expect(page.getByText('Hidden')).toBeVisible()
  await inspect(page, 'club-notices')
  await club.close()
})
