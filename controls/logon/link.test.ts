import { expect, test } from 'vitest'
import { changePassword, isLoggedOn, PASSWORD, register } from '../../test/support/people.ts'
import { openSite } from '../../test/support/sites.ts'

const portal = await openSite({ config: { logonLinks: true } })

async function linkFor(username, query) {
  await portal.client().post('logon/link', { username }, query)
  return (await portal.mail(`${username}@example.org`)).at(-1).link
}
const use = async (link, client = portal.client()) => {
  await client.post(link)
  return isLoggedOn(client)
}

test('a link logs on once, by its button alone, and leads to the deep link', async () => {
  await portal.logon('ann')
  const [link, other] = [
    await linkFor('ann', { next: '/?action=profile&a=1' }),
    await linkFor('ann'),
  ]
  const client = portal.client()
  await client.fetch(link, { method: 'HEAD' })
  const page = await client.open(link)
  expect(await isLoggedOn(client)).toBe(false)
  expect((await page.submit('Log on')).url.search).toBe('?action=profile&a=1')
  expect([await use(link), await use(other)]).toEqual([false, false])
})

test('a link ends after ten minutes, and with a new password or address', async () => {
  const client = await portal.logon('bo', { password: PASSWORD })
  for (const change of [
    () => portal.advance(601),
    () => changePassword(client),
    async () => portal.accounts.update(await client.user(), { email: 'new@example.org' }),
  ]) {
    const link = await linkFor('bo')
    await change()
    expect(await use(link)).toBe(false)
  }
})

test('the answer is the same for an unknown name, and an unconfirmed address gets a reset', async () => {
  await register(portal, { username: 'cy', email: 'cy@example.org' })
  const ask = async (username) => (await portal.client().post('logon/link', { username })).messages
  expect(await ask('nobody')).toEqual(await ask('cy'))
  expect(await linkFor('cy')).toContain('action=resetpw')
})
