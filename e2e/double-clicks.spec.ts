import { setTimeout as sleep } from 'node:timers/promises'
import { expect, PASSWORD, register, test } from './support/fixtures.ts'

async function clickTwice(page, name) {
  const { x, y } = await page.getByRole('button', { name }).boundingBox()
  await page.mouse.click(x + 5, y + 5)
  await sleep(120)
  await page.mouse.click(x + 5, y + 5)
}

test('a double click saves once, and the form works again after Back and after a download', async ({
  page,
}) => {
  await register(page, 'hasty')
  await page.goto('?action=notes')
  const session = await page.context().newCDPSession(page)
  await session.send('Network.enable')
  await session.send('Network.emulateNetworkConditions', {
    offline: false,
    latency: 300,
    downloadThroughput: -1,
    uploadThroughput: -1,
  })
  await page.getByLabel('New note').fill('Buy oars')
  await clickTwice(page, 'Save note')
  await expect(page.getByRole('status')).toBeVisible()
  await expect(page.getByText('Buy oars')).toHaveCount(1)

  await page.goto('?action=home')
  await page.goBack()
  await page.getByLabel('New note').fill('Buy rope')
  await page.getByRole('button', { name: 'Save note' }).click()
  await expect(page.getByText('Buy rope')).toHaveCount(1)

  await page.goto('?action=account/export')
  await page.getByLabel(/password/i).fill(PASSWORD)
  for (const _ of [1, 2]) {
    const download = page.waitForEvent('download')
    await page.getByRole('main').getByRole('button').click()
    expect((await download).suggestedFilename()).toBe('my-data.json')
  }
})
