import { isLoopback } from '../shared/networks.ts'

interface Hazard {
  text: string
  fix: string
}

/** What is unsafe in an `SMTP_URL` that works. It connects to nothing. */
export function smtpWarnings(smtpUrl: string | undefined): Hazard[] {
  if (!smtpUrl) return []
  const { protocol, password, hostname, searchParams } = new URL(smtpUrl)
  // As nodemailer reads a value.
  const isOn = (name: string): boolean => {
    const value = searchParams.get(name) ?? ''
    return value !== 'false' && Number(value) !== 0
  }
  // A service brings its own host, and its own choice of TLS.
  const isService = isOn('service')
  const sendsPassword = password !== '' && (isService || !isLoopback(hostname.toLowerCase()))
  const isEncrypted = isOn('requireTLS') || (protocol === 'smtps:' && !isService)
  const hazards: (Hazard | false)[] = [
    sendsPassword &&
      !isEncrypted && {
        text: 'The mail password travels unencrypted if the server offers no STARTTLS, or someone hides the offer.',
        fix: 'Add ?requireTLS=true to SMTP_URL, or use smtps://.',
      },
    sendsPassword &&
      searchParams.has('tls.rejectUnauthorized') &&
      !isOn('tls.rejectUnauthorized') && {
        text: 'The mail password goes to whoever poses as the mail server.',
        fix: 'Remove tls.rejectUnauthorized from SMTP_URL, and name its authority in NODE_EXTRA_CA_CERTS.',
      },
    isOn('logger') &&
      isOn('debug') && {
        text: 'Each mail is written to the log, with its links.',
        fix: 'Remove debug from SMTP_URL.',
      },
    (isOn('jsonTransport') || isOn('streamTransport')) && {
      text: 'Mail counts as sent, and goes nowhere.',
      fix: 'Remove jsonTransport and streamTransport from SMTP_URL.',
    },
  ]
  return hazards.filter((hazard) => hazard !== false)
}
