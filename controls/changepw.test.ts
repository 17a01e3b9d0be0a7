import { sql } from 'drizzle-orm'
import { expect, test } from 'vitest'
import {
  changePassword,
  isLoggedOn,
  NEW_PASSWORD,
  PASSWORD,
  register,
  sessionCookie,
  tryToLogOn,
} from '../test/support/people.ts'
import { control, openSite, PUBLIC } from '../test/support/sites.ts'

const portal = await openSite({
  files: {
    'controls/slow-logon.ts': control(
      `const user = await this.accounts.authenticate(this.input.get('username'), this.input.get('password'))
       await this.config.site.meanwhile()
       await this.logon(user)`,
      PUBLIC,
    ),
  },
  config: { site: { meanwhile: () => meanwhile() } },
})
let meanwhile = async () => {}

test('a change keeps this browser logged on, ends the others and mails a notice', async () => {
  const { client, username, email } = await register(portal)
  const other = (await tryToLogOn(portal, username)).client
  const thief = portal.client()
  thief.cookies.set(...sessionCookie(client))
  portal.advance(600)

  const done = await (await client.open('changepw')).submit('Change password', {
    'Current password': PASSWORD,
    'New password': NEW_PASSWORD,
    'Repeat new password': NEW_PASSWORD,
  })
  expect(done.messages[0]).toContain('Your password is changed')
  expect(await Promise.all([client, other, thief].map(isLoggedOn))).toEqual([true, false, false])
  expect((await tryToLogOn(portal, username, PASSWORD)).isIn).toBe(false)
  expect((await tryToLogOn(portal, username, NEW_PASSWORD)).isIn).toBe(true)
  const notice = (await portal.mail(email)).at(-1)
  expect(notice.subject).toContain('was changed')
  expect(notice.text + notice.html).not.toContain(NEW_PASSWORD)
  const [{ later }] =
    await portal.db.execute(sql`select password_changed_at - created_at > '9 min' as later
    from portico.passwords join portico.users on id = user_id where username = ${username}`)
  expect(later).toBe(true)
})

test('a wrong current password changes nothing, and shows beside the other failures', async () => {
  const { client, username } = await register(portal)
  const page = await changePassword(client, 'not the password', 'too brief')
  expect(page.status).toBe(422)
  expect(Object.keys(page.errors)).toEqual(['current_password', 'password'])
  expect((await changePassword(client, 'not the password')).status).toBe(422)
  expect((await tryToLogOn(portal, username)).isIn).toBe(true)
})

test('a change cancels a pending email change', async () => {
  const { client } = await register(portal)
  await client.post('profile', { email: 'thief@example.org', current_password: PASSWORD })
  const [{ link }] = await portal.mail('thief@example.org')
  await changePassword(client)
  expect((await client.open(link)).text).toContain('This link no longer works')
  expect((await client.user()).pendingEmail).toBeNull()
})

test('a logon that checked the old password just before the change gets no session', async () => {
  const { client, username } = await register(portal)
  meanwhile = () => changePassword(client)
  const late = portal.client()
  const { messages } = await late.post('slow-logon', { username, password: PASSWORD })
  expect(messages).toEqual(['Your account has just changed. Please log on again.'])
  expect(await isLoggedOn(late)).toBe(false)
})
