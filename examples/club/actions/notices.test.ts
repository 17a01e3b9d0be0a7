import { testPortal } from 'portico/testing'
import { afterAll, expect, test } from 'vitest'

const portal = await testPortal()
afterAll(portal.close)

const fields = { agreed: true }
const mara = await portal.logon('mara', { fields })
const tom = await portal.logon('tom', { fields })
const editor = await portal.logon('edda', { fields, groups: ['editors'] })
const picture = new File(['not checked'], 'boat.png', { type: 'image/png' })
await mara.post('notices', { text: 'Boat for sale', picture })

test("a member can neither moderate nor delete another's notice", async () => {
  expect((await tom.post('notices/moderate', { isHidden: 'true' }, { id: 1 })).status).toBe(403)
  expect((await tom.post('notices/delete', {}, { id: 1 })).status).toBe(403)
  expect((await tom.open('notices')).text).toContain('Boat for sale')
})

test('a hidden notice and its picture are left to its author and the editors', async () => {
  await (await editor.open('notices')).submit('Hide')
  const statusFor = async (client: typeof tom) =>
    (await client.open('notices/picture', { id: 1 })).status
  expect(await Promise.all([mara, editor, tom].map(statusFor))).toEqual([200, 200, 403])
  expect((await tom.open('notices')).text).not.toContain('Boat for sale')
})

test('without a confirmed email not even an editor posts', async () => {
  const unconfirmed = await portal.logon('una', {
    fields,
    groups: ['editors'],
    emailVerified: false,
  })
  expect((await unconfirmed.post('notices', { text: 'Hello' })).status).toBe(403)
})
