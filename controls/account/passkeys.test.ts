import { expect, test } from 'vitest'
import { confirm } from '../../test/support/authenticator-app.ts'
import { passkeyDevice } from '../../test/support/passkey-device.ts'
import { isLoggedOn, PASSWORD } from '../../test/support/people.ts'
import { openSite } from '../../test/support/sites.ts'

const portal = await openSite()
const FAILED = ['That passkey did not work. Please try again.']

async function member(name) {
  const [client, device] = [await portal.logon(name, { password: PASSWORD }), passkeyDevice()]
  return { client, device, page: await device.addTo(client) }
}

test('a passkey is added, renamed and removed, and logs on only meanwhile', async () => {
  const { device, page } = await member('ann')
  expect((await device.logon(portal.client())).text).toContain('Welcome, ann')
  const renamed = await page.submit('Rename', { Name: ' Old\n phone' })
  expect(renamed.value('Name')).toBe('Old phone')
  expect((await renamed.submit('Rename', { Name: 'x'.repeat(65) })).errors).toEqual({
    name: ['Use at most 64 characters.'],
  })
  const removed = await renamed.submit('Remove')
  expect(
    (await removed.click('After a change here, you can end your other sessions.')).action,
  ).toBe('account/sessions')
  expect((await device.logon(portal.client())).messages).toEqual(FAILED)
})

test('an answer works once, for five minutes, from this site, and only after a screen lock', async () => {
  const { device } = await member('bo')
  const post = async (response) => {
    const client = portal.client()
    await client.post('logon/passkey', { response })
    return isLoggedOn(client)
  }
  const sign = (manner) => device.signFor(portal.client(), manner)
  const [answer, late] = [await sign(), await sign()]
  expect((await Promise.all([post(answer), post(answer)])).sort()).toEqual([false, true])
  expect(await post(await sign({ origin: 'http://localhost:3001' }))).toBe(false)
  expect(await post(await sign({ isVerified: false }))).toBe(false)
  const forged = {
    ...JSON.parse(await sign()),
    response: JSON.parse(await passkeyDevice().signFor(portal.client())).response,
  }
  expect(await post(JSON.stringify(forged))).toBe(false)
  portal.advance(301)
  expect(await post(late)).toBe(false)
})

test("nobody changes, or adds again, another member's passkey", async () => {
  const [owner, other] = [await member('cy'), await member('di')]
  const [passkey] = await portal.accounts.passkeys.list(await owner.client.user())
  for (const intent of ['rename', 'remove'])
    expect(
      (await other.client.post('account/passkeys', { intent, id: passkey.id, name: 'Mine' }))
        .status,
    ).toBe(422)
  expect((await owner.device.addTo(other.client)).status).toBe(422)
  const response = await passkeyDevice().create(owner.client)
  expect(
    (await other.client.post('account/passkeys', { intent: 'add', name: 'x', response })).messages,
  ).toEqual(FAILED)
  expect(await portal.accounts.passkeys.list(await owner.client.user())).toEqual([passkey])
})

test('adding one needs the password again', async () => {
  const client = await portal.logon('ed', { password: PASSWORD })
  await confirm(client)
  const response = await passkeyDevice().create(client)
  const stolen = await portal.logon('ed')
  expect(
    (await stolen.post('account/passkeys', { intent: 'add', name: 'x', response })).action,
  ).toBe('confirm')
})

test('an attestation is not looked at, so it can make the site fetch nothing', async () => {
  const [{ client }, device] = [await member('flo'), passkeyDevice()]
  const response = await device.create(client, 'apple')
  await client.post('account/passkeys', { intent: 'add', name: 'x', response })
  expect((await device.logon(portal.client())).text).toContain('Welcome, flo')
})
