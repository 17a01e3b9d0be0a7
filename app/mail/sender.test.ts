import { sql } from 'drizzle-orm'
import { expect, test } from 'vitest'
import { register, resetLink } from '../../test/support/people.ts'
import { freePort } from '../../test/support/ports.ts'
import { atEnd, control, openSite, PUBLIC } from '../../test/support/sites.ts'
import { startSmtp } from '../../test/support/smtp.ts'

const port = await freePort()
let smtp = await startSmtp(port)
atEnd(() => smtp.close())
const portal = await openSite({
  env: { SMTP_URL: smtp.url },
  config: { name: 'Oars & "Sails"', adminEmail: 'office@example.org' },
  files: {
    'templates/mail/note.txt': '<% subject(it.subject) %>\n<%= it.text %><%= it.nothing %>\n',
    'controls/tell.ts': control(
      `await this.db.transaction(async () => {
         await this.mail.send('note', this.input.get('to'), { subject: this.input.get('subject'), text: 'a < b' })
         if (this.input.get('fail')) this.reject('No.')
       })`,
      PUBLIC,
    ),
  },
})
const sentTo = async (address) => portal.mail().then(() => smtp.to(address))
const rowFor = async (address) =>
  (await portal.db.execute(sql`select * from portico.outbox where recipient = ${address}`))[0]

async function dumpOf({ db }) {
  const tables = await db.execute(sql`select tablename from pg_tables where schemaname = 'portico'`)
  const rows = tables.map(({ tablename }) =>
    db.execute(sql`select * from portico.${sql.identifier(tablename)}`),
  )
  return JSON.stringify(await Promise.all(rows))
}

test("a mail has text and HTML, comes from the admin address, and keeps users' text as text", async () => {
  const { email } = await register(portal, { username: '<b>Mara & co' })
  const [mail] = await sentTo(email)
  expect(mail.from).toEqual({ name: 'Oars & "Sails"', address: 'office@example.org' })
  expect(mail.text).toContain('Hello <b>Mara & co,')
  expect(mail.text).toMatch(/\n\nhttp:\/\/localhost:3000\/\?action=verify&token=[\w-]{43}\n\n/)
  expect(mail.html).toContain('Hello &lt;b&gt;Mara &amp; co,')
  expect(mail.html).toContain(`href="${mail.link.replace('&', '&amp;')}"`)
})

test("a site's own mail is queued with its cause, or not at all", async () => {
  await portal.client().post('tell', { to: 'undone@example.org', subject: 'Hi', fail: true })
  await portal
    .client()
    .post('tell', { to: 'told@example.org', subject: 'Hi\r\nBcc: other@example.org' })
  const [mail] = await sentTo('told@example.org')
  expect(mail).toMatchObject({
    recipients: ['told@example.org'],
    subject: 'Hi Bcc: other@example.org',
    text: 'a < b\n',
  })
  expect(await rowFor('undone@example.org')).toBeUndefined()
})

test('while the server is down the account is made; the mail arrives later, and its link lives from then', async () => {
  await smtp.close()
  const { email, client } = await register(portal)
  await portal.mail()
  const dump = await dumpOf(portal)
  expect(await rowFor(email)).toMatchObject({
    status: 'queued',
    last_error: expect.stringContaining('ECONNREFUSED'),
  })

  smtp = await startSmtp(port)
  portal.advance(2 * 24 * 3600)
  const [{ link }, ...again] = await sentTo(email)
  expect(again).toEqual([])
  portal.advance(23 * 3600)
  expect((await client.open(link)).text).toContain('Confirm your email')
  const token = new URL(link).searchParams.get('token')
  expect(dump + (await dumpOf(portal)) + portal.log.join()).not.toContain(token)
  expect((await rowFor(email)).sealed).toBeNull()
})

test('a temporary refusal is tried again, and a final one is not', async () => {
  const emails = []
  for (const code of [451, 550]) {
    smtp.refusal = code
    emails.push((await register(portal)).email)
    await portal.mail()
  }
  smtp.refusal = undefined
  portal.advance(60)
  expect([(await sentTo(emails[0])).length, (await sentTo(emails[1])).length]).toEqual([1, 0])
  expect(await rowFor(emails[1])).toMatchObject({ status: 'failed', attempts: 1 })
})

test('no log line holds a password, a hash or a token', async () => {
  const quiet = await openSite({ env: { LOG_LEVEL: 'trace' } })
  const person = await register(quiet)
  const link = await resetLink(quiet, person)
  await person.client.open(link)
  await person.client.open(link.replace('&', '%26'))
  await quiet.db.execute(sql`alter table portico.passwords add check (false) not valid`)
  const password = 'a password for the log'
  expect((await person.client.post(link, { password, password_confirm: password })).status).toBe(
    500,
  )

  const log = quiet.log.join()
  expect(log).toContain('violates check constraint')
  for (const secret of [
    password,
    person.password,
    '$2b$',
    link.slice(-43),
    ...person.client.cookies.values(),
  ]) {
    expect(log).not.toContain(secret)
  }
})
