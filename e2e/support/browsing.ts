import { join } from 'node:path'
import { expect } from '@playwright/test'
import axe from 'axe-core'
import { PASSWORD } from '../../test/support/passwords.ts'

const QUIET = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
]

export function launchOptions() {
  return {
    executablePath: process.env.CHROMIUM_PATH,
    args: [...QUIET, '--host-resolver-rules=MAP intranet 127.0.0.1'],
  }
}

/** Fills fields by their labels, and presses a button of the page's content. */
export async function submit(page, button, values = {}) {
  const main = page.getByRole('main')
  for (const [label, value] of Object.entries(values))
    await main.getByLabel(label, { exact: true }).fill(value)
  await main.getByRole('button', { name: button, exact: true }).first().click()
  await page.waitForLoadState()
}

export async function register(page, name, url = '') {
  await page.goto(`${url}?action=register`)
  const values = {
    'User name': name,
    Email: `${name}@example.org`,
    Password: PASSWORD,
    'Repeat password': PASSWORD,
  }
  await submit(page, 'Create account', values)
  await expect(page.getByRole('status')).toContainText('Welcome!')
}

export const logOn = (page, name, password = PASSWORD) =>
  submit(page, 'Log on', { 'User name or email': name, Password: password })
export async function logOff(page) {
  const loaded = page.waitForEvent('load')
  await page.getByRole('banner').getByRole('button', { name: 'Log off' }).click()
  await loaded
}

const [DESKTOP, PHONE] = [
  { width: 1200, height: 760 },
  { width: 320, height: 640 },
]
// Colours and widths do not affect each other, so the other two are only for looking at.
const LOOKS = [
  ['desktop', 'light', DESKTOP],
  ['phone', 'dark', PHONE],
  ...(process.env.SCREENSHOTS
    ? [
        ['desktop', 'dark', DESKTOP],
        ['phone', 'light', PHONE],
      ]
    : []),
]

/** Holds the page to WCAG 2.2 AA in both looks. With SCREENSHOTS set, saves pictures in that folder. */
export async function inspect(page, name) {
  await page.evaluate(axe.source)
  for (const [device, colorScheme, size] of LOOKS) {
    await page.setViewportSize(size)
    await page.emulateMedia({ colorScheme })
    const runOnly = ['wcag2a', 'wcag2aa', 'wcag21a', 'wcag21aa', 'wcag22aa']
    const { violations, passes } = await page.evaluate(
      (tags) => window.axe.run({ runOnly: tags }),
      runOnly,
    )
    expect(
      violations.map(({ id, nodes }) => `${name}, ${device}: ${id} at ${nodes[0].html}`),
    ).toEqual([])
    expect(passes.map(({ id }) => id)).toContain('color-contrast')
    expect(
      await page.evaluate(() => document.documentElement.scrollWidth),
      `${name} fits`,
    ).toBeLessThanOrEqual(size.width)
    const isCutOff = (tables) => tables.some((each) => each.scrollWidth > each.clientWidth + 1)
    expect(await page.locator('.table').evaluateAll(isCutOff), `${name}: a table fits`).toBe(false)
    if (process.env.SCREENSHOTS) {
      await page.screenshot({
        path: join(process.env.SCREENSHOTS, `${name}-${device}-${colorScheme}.png`),
        fullPage: true,
      })
    }
  }
}
