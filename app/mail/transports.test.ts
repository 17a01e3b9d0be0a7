import { expect, test } from 'vitest'
import { atEnd, openSite } from '../../test/support/sites.ts'
import { startSmtp } from '../../test/support/smtp.ts'
import { Undeliverable } from './message.ts'
import { smtpWarnings } from './smtp-warnings.ts'
import { checkSmtp, smtpTransport } from './transports.ts'

const smtp = await startSmtp()
atEnd(smtp.close)
const from = { name: 'Club', address: 'club@example.org' }
const message = { from, to: 'mara@example.org', subject: 'Hi', text: 'Hello' }
const rows = (text) => text.split('\n').map((line) => line.trim().split(' | '))

function failureAt(command, reply) {
  smtp.reply = { [command]: reply }
  const sending = smtpTransport(smtp.url).deliver(message)
  return sending.catch((error) => error).finally(() => Object.assign(smtp, { reply: {} }))
}

test.each(
  rows(`RCPT TO | 554 5.7.1 <mara@example.org>: Relay access denied
  RCPT TO | 530 5.7.0 Must issue a STARTTLS command first
  RCPT TO | 530 Refused
  RCPT TO | 550 relay not permitted
  RCPT TO | 550 Sender verify failed
  RCPT TO | 550 SMTP AUTH is required for message submission on port 587
  RCPT TO | 550 5.1.0 <club@example.org>: Sender address rejected: User unknown in virtual mailbox table
  RCPT TO | 553 5.1.8 Domain does not exist
  RCPT TO | 553 5.7.1 <club@example.org>: Sender address rejected: not owned by user club
  RCPT TO | 553 sorry, that domain isn't in my list of allowed rcpthosts (#5.7.1)
  RCPT TO | 504 5.5.2 <club>: Helo command rejected: need fully-qualified hostname
  RCPT TO | 554 5.7.1 <mara@example.org>: Recipient address rejected: Access denied
  RCPT TO | 554 5.7.1 Service unavailable; Client host [192.0.2.1] blocked using zen.spamhaus.org
  RCPT TO | 550 5.7.1 Zugriff verweigert
  RCPT TO | 452 4.2.2 Mailbox full
  MAIL FROM | 550 5.1.1 User unknown
  DATA | 550 5.4.5 Daily user sending limit exceeded.
  DATA | 550 The from address does not match a verified Sender Identity.
  DATA | 554 Message rejected: Email address is not verified.
  DATA | 554 5.2.252 SendAsDenied; club@example.org not allowed to send as office@example.org
  DATA | 554 5.2.2 mailbox full; STOREDRV.Submission.Exception:QuotaExceededException
  DATA | 550 5.7.26 Unauthenticated email is not accepted due to the domain's DMARC policy
  DATA | 550 5.7.1 Our system has detected an unusual rate of spam from your IP address
  DATA | 550 Monthly quota exceeded
  DATA | 554 Maximum credits exceeded
  DATA | 550 5.3.0 Mail system error`),
)('at %s, "%s" is tried again', async (command, reply) => {
  const failure = await failureAt(command, reply)
  expect(failure.response).toBe(reply)
  expect(failure).not.toBeInstanceOf(Undeliverable)
})

test.each(
  rows(`RCPT TO | 550 5.1.1 <mara@example.org>: Recipient address rejected: User unknown in relay recipient table
  RCPT TO | 550 5.1.1 The email account that you tried to reach does not exist. Please try double-checking
  RCPT TO | 550 5.4.1 Recipient address rejected: Access denied
  RCPT TO | 550 <sender@relay.example.org> is not here
  RCPT TO | 550 5.5.0 Requested action not taken: mailbox unavailable
  RCPT TO | 550 5.7.1 No such user!
  RCPT TO | 550 Unrouteable address
  RCPT TO | 501 5.1.3 Bad recipient address syntax
  RCPT TO | 556 5.1.10 Domain does not accept mail (nullMX)
  RCPT TO | 552 5.2.2 The email account that you tried to reach is over quota
  RCPT TO | 550 5.2.1 The email account that you tried to reach is disabled
  MAIL FROM | 552 5.3.4 Message size exceeds fixed limit
  DATA | 552 5.3.4 Error: message file too big
  DATA | 554 5.6.0 Invalid message
  DATA | 554 5.7.1 Spam message rejected
  DATA | 554 Transaction failed`),
)('at %s, "%s" is final', async (command, reply) => {
  expect(await failureAt(command, reply)).toBeInstanceOf(Undeliverable)
})

test('a pool in the URL leaves no connection open', async () => {
  const url = `${smtp.url}?pool=true&maxConnections=2`
  for (const _ of [1, 2, 3]) await smtpTransport(url).deliver(message)
  await checkSmtp(url)
  expect(smtp.mails).toHaveLength(3)
  await expect.poll(smtp.connections, { timeout: 5000 }).toBe(0)
})

test('with requireTLS, a server without STARTTLS never gets the password', async () => {
  const url = smtp.url.replace('//', '//club:hush@')
  await expect(smtpTransport(`${url}?requireTLS=true`).deliver(message)).rejects.toThrow('STARTTLS')
  expect(smtp.logons).toEqual([])
  await smtpTransport(url).deliver(message)
  expect(smtp.logons).toEqual(['club'])
})

test.each([
  ['smtp://me:hush@mail.example.org:587', /requireTLS=true/],
  ['smtp://me:hush@mail.example.org?requireTLS=false', /requireTLS=true/],
  ['smtp://me:hush@mail.example.org?requiretls=true&secure=true', /requireTLS=true/],
  ['smtp://me:hush@localhost?service=Mailgun', /requireTLS=true/],
  ['smtps://me:hush@mail.example.org?tls.rejectUnauthorized=false', /NODE_EXTRA_CA_CERTS/],
  ['smtp://localhost?logger=true&debug=true', /Remove debug/],
  ['smtp://localhost?jsonTransport=true', /Remove jsonTransport/],
  ['smtp://me:hush@mail.example.org?requireTLS=true', /^$/],
  ['smtps://me:hush@mail.example.org', /^$/],
  ['smtp://mail.example.org', /^$/],
  ['smtp://me:hush@[::1]:25', /^$/],
])('the advice for %s is %s', (url, advice) => {
  expect(
    smtpWarnings(url)
      .map(({ fix }) => fix)
      .join(),
  ).toMatch(advice)
})

test('the log warns of a password that may go unencrypted, and does not show it', async () => {
  // No mail is queued, so nothing connects.
  const { log } = await openSite({ env: { SMTP_URL: 'smtp://me:hush@mail.invalid' } })
  expect(log.join()).toContain('requireTLS=true')
  expect(log.join()).not.toContain('hush')
})
