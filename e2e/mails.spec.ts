import { readdirSync } from 'node:fs'
import { expect, inspect, serveSite, test } from './support/fixtures.ts'

const mails = readdirSync(new URL('../templates/mail', import.meta.url)).flatMap(
  (file) => /(.*)\.txt$/.exec(file)?.[1] ?? [],
)

test('every mail is accessible, and fits a phone', async ({ page }) => {
  const data = {
    link: 'https://example.org/',
    lifetimeSeconds: 3600,
    email: 'new@example.org',
    name: 'Laptop',
    team: { name: 'Acme' },
    change: 'The passkey "{name}" was added to your account.',
  }
  const register = async ({ mail, user }) => {
    for (const name of mails) await mail.send(name, `${name}@example.org`, { ...data, user })
  }
  const site = await serveSite('starter', { config: { hooks: { register } } })
  await site.portal.accounts.create({ username: 'Mara' })
  for (const name of mails) {
    const { html, text } = await site.lastMail(`${name}@example.org`)
    expect(html + text).not.toMatch(/undefined|NaN|\{\w+\}/)
    await page.setContent(html)
    await inspect(page, `mail-${name}`)
  }
  await site.close()
})
