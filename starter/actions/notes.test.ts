import { testPortal } from 'portico/testing'
import { afterAll, expect, test } from 'vitest'

const portal = await testPortal()
afterAll(portal.close)

test('a member keeps a note that nobody else sees', async () => {
  const mara = await portal.logon('mara')
  const form = await mara.open('notes')
  const saved = await form.submit('Save note', { 'New note': 'Buy oars' })
  expect(saved.text).toContain('Buy oars')

  const tom = await portal.logon('tom')
  expect((await tom.open('notes')).text).not.toContain('Buy oars')
})

test('an empty note is refused', async () => {
  const mara = await portal.logon('mara')
  const form = await mara.open('notes')
  const refused = await form.submit('Save note', { 'New note': '  ' })
  expect(refused.status).toBe(422)
  expect(refused.errors).toEqual({ text: ['This field is required.'] })
})

test('a visitor is sent to log on', async () => {
  const page = await portal.client().open('notes')
  expect(page.action).toBe('logon')
})
