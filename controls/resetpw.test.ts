import { expect, test } from 'vitest'
import {
  changePassword,
  isLoggedOn,
  NEW_PASSWORD,
  PASSWORD,
  register,
  resetLink,
  setPassword,
  tryToLogOn,
} from '../test/support/people.ts'
import { openSite } from '../test/support/sites.ts'

const portal = await openSite()
const open = (link) => portal.client().open(link)

async function expectRefused(link) {
  const page = await open(link)
  expect(page.text).toContain('This link no longer works')
  expect((await page.click('Ask for a new link')).action).toBe('emailpw')
  const password = 'never to be set at all'
  expect((await portal.client().post(link, { password, password_confirm: password })).status).toBe(
    422,
  )
}

test('a reset sets the password, ends every session, confirms the address and mails a notice', async () => {
  const person = await register(portal, { username: 'Mara', email: 'mara@example.org' })
  const form = await (await open('logon')).click('Forgot your password?')
  await form.submit('Send link', { 'User name or email': 'MARA@Example.org ' })
  const done = await setPassword(await open((await portal.mail(person.email)).at(-1).link))

  expect(done.action).toBe('logon')
  expect(await isLoggedOn(person.client)).toBe(false)
  expect((await tryToLogOn(portal, 'Mara', PASSWORD)).isIn).toBe(false)
  expect((await tryToLogOn(portal, 'Mara', NEW_PASSWORD)).isIn).toBe(true)
  expect((await portal.accounts.find('Mara')).emailVerified).toBe(true)
  expect((await portal.mail(person.email)).at(-1).subject).toBe(
    'Your password for Portico was changed',
  )
})

test('known and unknown accounts get the same answer', async () => {
  const { username } = await register(portal)
  const sentBefore = (await portal.mail()).length
  const unknown = await portal.client().post('emailpw', { username: 'nobody@example.org' })
  expect(await portal.mail()).toHaveLength(sentBefore)
  const known = await portal.client().post('emailpw', { username })
  expect([known.status, known.redirects, known.text]).toEqual([
    200,
    unknown.redirects,
    unknown.text,
  ])
})

test('a mail scanner does not spend the link, and nor does a refused password', async () => {
  const link = await resetLink(portal, await register(portal))
  expect((await portal.client().fetch(link, { method: 'HEAD' })).status).toBe(200)
  await open(`${link}&Submit=1`)
  const again = await setPassword(await open(link), 'short')
  expect(again.errors).toEqual({
    password: expect.arrayContaining(['Use at least 12 characters.']),
  })
  expect((await setPassword(again)).action).toBe('logon')
})

test('after asking twice the first mail works, and using it ends both', async () => {
  const person = await register(portal)
  const [first, second] = [await resetLink(portal, person), await resetLink(portal, person)]
  expect((await setPassword(await open(first))).action).toBe('logon')
  await expectRefused(first)
  await expectRefused(second)
})

test('of several requests that spend one link at once, one succeeds', async () => {
  const link = await resetLink(portal, await register(portal))
  const forms = await Promise.all([1, 2, 3].map(() => open(link)))
  const results = await Promise.all(forms.map((form) => setPassword(form)))
  expect(results.map(({ status }) => status).sort()).toEqual([200, 422, 422])
})

test('a link lasts an hour', async () => {
  const link = await resetLink(portal, await register(portal))
  portal.advance(3590)
  expect((await open(link)).text).toContain('Choose a new password')
  portal.advance(11)
  await expectRefused(link)
})

test('a password change ends an older link', async () => {
  const person = await register(portal)
  const link = await resetLink(portal, person)
  await changePassword(person.client)
  await expectRefused(link)
})

test('an email change ends an older link', async () => {
  const person = await register(portal)
  const link = await resetLink(portal, person)
  await person.client.post('profile', { email: 'moved@example.org', current_password: PASSWORD })
  const [confirmation] = await portal.mail('moved@example.org')
  await (await person.client.open(confirmation.link)).submit('Confirm email')
  await expectRefused(link)
})

test('a verification token does not reset a password', async () => {
  const { email } = await register(portal)
  const [{ link }] = await portal.mail(email)
  await expectRefused(link.replace('verify', 'resetpw'))
})

test("a link's address comes from SITE_URL, whatever the request claims", async () => {
  const { username, email } = await register(portal)
  const headers = { host: 'elsewhere.example', 'x-forwarded-host': 'elsewhere.example' }
  await portal.client({ headers }).post('emailpw', { username })
  expect((await portal.mail(email)).at(-1).link).toMatch(
    /^http:\/\/localhost:3000\/\?action=resetpw/,
  )
})
