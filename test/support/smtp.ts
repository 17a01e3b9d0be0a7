import { once } from 'node:events'
import { buffer } from 'node:stream/consumers'
import PostalMime from 'postal-mime'
import { SMTPServer } from 'smtp-server'

/** A real SMTP server on loopback. Set `refusal` to a reply code to make it refuse recipients. */
export async function startSmtp(port = 0) {
  const smtp = { mails: [], refusal: undefined }
  const server = new SMTPServer({
    authOptional: true,
    disabledCommands: ['STARTTLS'],
    disableReverseLookup: true,
    closeTimeout: 100,
    onRcptTo(_address, _session, done) {
      done(smtp.refusal && Object.assign(new Error('Refused'), { responseCode: smtp.refusal }))
    },
    async onData(stream, { envelope }, done) {
      const mail = await PostalMime.parse(await buffer(stream))
      const recipients = envelope.rcptTo.map(({ address }) => address)
      smtp.mails.push({ ...mail, recipients, link: /^https?:\S+$/m.exec(mail.text)?.[0] })
      done()
    },
  })
  server.on('error', () => {})
  await once(server.listen(port, '127.0.0.1'), 'listening')
  return Object.assign(smtp, {
    url: `smtp://127.0.0.1:${server.server.address().port}`,
    to: (address) => smtp.mails.filter(({ recipients }) => recipients.includes(address)),
    close: () => new Promise((resolve) => server.close(resolve)),
  })
}
