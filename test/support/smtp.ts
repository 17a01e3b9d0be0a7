import { once } from 'node:events'
import { buffer } from 'node:stream/consumers'
import PostalMime from 'postal-mime'
import { SMTPServer } from 'smtp-server'

/** A real SMTP server on loopback. Set `refusal` to a reply code to make it refuse recipients. */
export async function startSmtp(port = 0) {
  const smtp = { mails: [], logons: [], refusal: undefined, reply: {} }
  // `reply` holds a whole answer, such as "550 No", for MAIL FROM, RCPT TO or DATA.
  const errorOf = (reply) =>
    reply && Object.assign(new Error(reply.slice(4)), { responseCode: Number(reply.slice(0, 3)) })
  const server = new SMTPServer({
    authOptional: true,
    allowInsecureAuth: true,
    onAuth({ username }, _session, done) {
      smtp.logons.push(username)
      done(null, { user: username })
    },
    disabledCommands: ['STARTTLS'],
    disableReverseLookup: true,
    closeTimeout: 100,
    onMailFrom: (_address, _session, done) => done(errorOf(smtp.reply['MAIL FROM'])),
    onRcptTo(_address, _session, done) {
      done(errorOf(smtp.refusal ? `${smtp.refusal} Refused` : smtp.reply['RCPT TO']))
    },
    async onData(stream, { envelope }, done) {
      const mail = await PostalMime.parse(await buffer(stream))
      if (smtp.reply.DATA) return done(errorOf(smtp.reply.DATA))
      const recipients = envelope.rcptTo.map(({ address }) => address)
      smtp.mails.push({ ...mail, recipients, link: /^https?:\S+$/m.exec(mail.text)?.[0] })
      done()
    },
  })
  server.on('error', () => {})
  await once(server.listen(port, '127.0.0.1'), 'listening')
  return Object.assign(smtp, {
    url: `smtp://127.0.0.1:${server.server.address().port}`,
    connections: () => server.connections.size,
    to: (address) => smtp.mails.filter(({ recipients }) => recipients.includes(address)),
    close: () => new Promise((resolve) => server.close(resolve)),
  })
}
