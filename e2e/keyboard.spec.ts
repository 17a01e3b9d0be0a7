import { expect, PASSWORD, test } from './support/fixtures.ts'

/** Tabs to the control with this label or text. Each stop on the way must show that it has the focus. */
async function tabTo(page, name) {
  for (let stops = 0; stops < 80; stops++) {
    const focused = await page.evaluate(() => {
      const element = document.activeElement
      const { top, bottom } = element.getBoundingClientRect()
      const isShown =
        getComputedStyle(element).outlineStyle !== 'none' && bottom > 0 && top < innerHeight
      return (
        element !== document.body && {
          isShown,
          name: (element.labels?.[0] ?? element).textContent.trim(),
        }
      )
    })
    if (focused) expect(focused).toMatchObject({ isShown: true })
    if (focused.name === name) return
    await page.keyboard.press('Tab')
  }
  throw new Error(`The keyboard does not reach "${name}".`)
}

async function press(page, name) {
  await tabTo(page, name)
  await Promise.all([page.waitForEvent('load'), page.keyboard.press('Enter')])
}

async function type(page, values) {
  for (const [label, text] of Object.entries(values)) {
    await tabTo(page, label)
    await page.keyboard.type(text)
  }
}

test('somebody registers, runs the site and leaves by keyboard alone', async ({ page, site }) => {
  await page.goto('')
  await page.keyboard.press('Tab')
  await expect(page.getByRole('link', { name: 'Skip to content' })).toBeFocused()
  await press(page, 'Register')
  await type(page, {
    'User name': 'kit',
    Email: 'kit@example.org',
    Password: PASSWORD,
    'Repeat password': PASSWORD,
  })
  await press(page, 'Create account')
  await site.portal.accounts.groups.join('admin', await site.portal.accounts.find('kit'))

  await press(page, 'kit')
  for (const tab of [
    'Password',
    'Sessions',
    'History',
    'Your data',
    'Security',
    'Authenticator app',
  ])
    await press(page, tab)
  await type(page, { 'Your password': PASSWORD })
  await press(page, 'Continue')
  await tabTo(page, 'Turn on')
  for (const tab of [
    'Admin',
    'Groups',
    'Invitations',
    'Approvals',
    'Mail',
    'Audit log',
    'Users',
    'New user',
  ])
    await press(page, tab)
  await type(page, { 'User name': 'made by keys' })
  await press(page, 'Create user')
  await press(page, 'Suspend')
  await expect(page.getByRole('status')).toHaveText('made by keys is suspended.')
  await press(page, 'Log off')
  await type(page, { 'User name or email': 'kit', Password: PASSWORD })
  await Promise.all([page.waitForEvent('load'), page.keyboard.press('Enter')])
  await expect(page.getByRole('heading')).toHaveText('Welcome, kit')
})
