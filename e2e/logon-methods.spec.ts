import jsQR from 'jsqr'
import { TOTP } from 'otpauth'
import { freePort } from '../test/support/ports.ts'
import { startProvider } from '../test/support/provider.ts'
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

async function openSecurity(page, link, url = '') {
  await page.goto(`${url}?action=account/security`)
  await page.getByRole('link', { name: link, exact: true }).click()
  await submit(page, 'Continue', { 'Your password': PASSWORD })
}

/** Reads the QR code from its pixels, as a phone would. */
async function scan(image) {
  const pixels = await image.evaluate((element) => {
    const canvas = new OffscreenCanvas(400, 400).getContext('2d')
    canvas.drawImage(element, 0, 0, 400, 400)
    return btoa(
      Array.from(canvas.getImageData(0, 0, 400, 400).data, (byte) =>
        String.fromCharCode(byte),
      ).join(''),
    )
  })
  return new URL(jsQR(new Uint8ClampedArray(Buffer.from(pixels, 'base64')), 400, 400).data)
}

test('an authenticator app is set up from its QR code, and asked for at logon', async ({
  page,
  site,
}) => {
  await register(page, 'tove')
  await openSecurity(page, 'Authenticator app')
  await inspect(page, 'totp-setup')
  const { searchParams } = await scan(page.getByRole('img', { name: 'A QR code' }))
  const code = () =>
    new TOTP({ secret: searchParams.get('secret') }).generate({
      timestamp: site.portal.now().getTime(),
    })
  await submit(page, 'Turn on', { Code: code() })
  await inspect(page, 'totp-recovery-codes')
  await submit(page, 'I have saved them')
  await inspect(page, 'security')
  await page.getByRole('link', { name: 'Authenticator app' }).click()
  await inspect(page, 'totp-on')

  await logOff(page)
  await logOn(page, 'tove')
  await submit(page, 'Log on', { Code: '12345' })
  await inspect(page, 'logon-code-wrong')
  site.portal.advance(30)
  await submit(page, 'Log on', { Code: code() })
  await expect(page.getByRole('banner')).toContainText('tove')
})

test('a passkey is added, logs on to a deep link, and is removed', async ({ page, context }) => {
  const devTools = await context.newCDPSession(page)
  await devTools.send('WebAuthn.enable')
  await devTools.send('WebAuthn.addVirtualAuthenticator', {
    options: {
      protocol: 'ctap2',
      transport: 'internal',
      hasResidentKey: true,
      hasUserVerification: true,
      isUserVerified: true,
    },
  })
  await register(page, 'pia')
  await openSecurity(page, 'Passkeys')
  await inspect(page, 'passkeys-empty')
  await submit(page, 'Add a passkey', { 'Name of the new passkey': 'Laptop' })
  await expect(page.getByRole('status')).toHaveText('The passkey is saved.')
  await submit(page, 'Add a passkey', { 'Name of the new passkey': 'Again' })
  await expect(page.getByRole('alert')).toHaveText('This device has a passkey here already.')
  await inspect(page, 'passkeys')

  await logOff(page)
  await page.goto('?action=notes&a=1')
  await page.getByLabel('Remember me').check()
  await submit(page, 'Use a passkey')
  await expect(page).toHaveURL(/notes[&?]a=1/)
  expect(
    (await context.cookies()).find(({ name }) => name.endsWith('session')).expires,
  ).toBeGreaterThan(0)
  await openSecurity(page, 'Passkeys')
  await submit(page, 'Remove')
  await logOff(page)
  await submit(page, 'Use a passkey')
  await expect(page.getByRole('alert')).toHaveText('That passkey did not work. Please try again.')
})

test.describe('without JavaScript', () => {
  test.use({ javaScriptEnabled: false })

  test('no passkey button shows, and the page says why', async ({ page }) => {
    await page.goto('?action=logon')
    await expect(page.getByText('Use a passkey')).toBeHidden()
    await register(page, 'nils')
    await openSecurity(page, 'Passkeys')
    await expect(page.getByText('Adding a passkey needs JavaScript')).toBeVisible()
  })
})

test('a provider registers, logs on, links and unlinks, below a path and under the policy', async ({
  page,
  context,
}) => {
  const port = await freePort()
  const acme = await startProvider(`http://localhost:${port}/portal/`)
  const config = { providers: acme.config, logonLinks: true }
  const site = await serveSite('starter', { port, path: '/portal', config })
  const atProvider = async (button, Who = '') => {
    await page.waitForURL(/interaction/)
    await submit(page, button, { Who })
    await page.waitForURL(/localhost/)
    await context.clearCookies({ domain: '127.0.0.1' })
  }
  await page.goto(`${site.url}?action=logon`)
  await inspect(page, 'logon-every-way')
  await submit(page, 'Continue with Acme')
  await atProvider('Deny')
  await expect(page.getByRole('alert')).toHaveText('That was cancelled at Acme.')
  await submit(page, 'Continue with Acme')
  await atProvider('Allow', 'olga')
  await inspect(page, 'register-by-provider')
  await submit(page, 'Create account')
  await expect(page.getByRole('banner')).toContainText('olga')
  await page.goto(`${site.url}?action=changepw`)
  await inspect(page, 'changepw-without-password')
  await logOff(page)

  await register(page, 'paul', site.url)
  await page.goto(`${site.url}?action=profile`)
  await submit(page, 'Link Acme', { 'Your password': PASSWORD })
  await atProvider('Allow', 'paul-at-work')
  await inspect(page, 'profile-linked')
  await logOff(page)
  await submit(page, 'Continue with Acme')
  await atProvider('Allow', 'paul-at-work')
  await page.goto(`${site.url}?action=profile`)
  await submit(page, 'Unlink Acme', { 'Your password': PASSWORD })
  await expect(page.getByText('Not linked')).toBeVisible()

  await logOff(page)
  await submit(page, 'Continue with Acme')
  await page.waitForURL(/interaction/)
  acme.faults.isBackDown = true
  await atProvider('Allow', 'olga')
  await expect(page.getByRole('alert')).toHaveText('Acme is not working just now. Try again later.')

  await page.getByRole('link', { name: 'Mail me a link' }).click()
  await submit(page, 'Send link', { 'User name or email': 'olga' })
  await inspect(page, 'logon-link-sent')
  await page.goto((await site.lastMail('olga@example.org')).link)
  await inspect(page, 'logon-link')
  await submit(page, 'Log on')
  await expect(page.getByRole('banner')).toContainText('olga')
  await site.close()
  acme.close()
})

test('a token is made, and an administrator acts as its owner', async ({ page }) => {
  const site = await serveSite('starter', { config: { apiTokens: true } })
  await register(page, 'quinn', site.url)
  await openSecurity(page, 'API tokens', site.url)
  await submit(page, 'Create token', { Name: 'Nightly backup' })
  await expect(page.getByRole('status')).toContainText('portico_')
  await inspect(page, 'tokens')
  await logOff(page)

  await site.portal.accounts.create({ username: 'ada', password: PASSWORD, groups: ['admin'] })
  await page.goto(`${site.url}?action=admin/users/impersonate&id=1`)
  await logOn(page, 'ada')
  await inspect(page, 'impersonate')
  await submit(page, 'Act as this user', { 'Your password': PASSWORD })
  await inspect(page, 'impersonating')
  await page.getByRole('button', { name: 'Back to ada' }).click()
  await expect(page.getByRole('status')).toHaveText('You are yourself again.')
  await site.close()
})

for (const locale of ['de-DE', 'es-MX', 'fr-FR']) {
  test.describe(locale, () => {
    test.use({ locale })

    test('the longest pages fit', async ({ page, site, context }) => {
      const client = await site.portal.logon(`admin-${locale}`, {
        password: PASSWORD,
        groups: ['admin'],
      })
      await client.post('confirm', { current_password: PASSWORD })
      const { id } = await client.user()
      await page.goto('?action=logon')
      await inspect(page, `${locale}-logon`)
      await context.addCookies(
        [...client.cookies].map(([name, value]) => ({ name, value, url: site.url })),
      )
      for (const action of ['profile', 'account/security', 'admin', 'admin/users/edit']) {
        await page.goto(`?action=${action}&id=${id}`)
        await expect(page.locator('html')).toHaveAttribute('lang', locale.slice(0, 2))
        await inspect(page, `${locale}-${action.replaceAll('/', '-')}`)
      }
    })
  })
}
