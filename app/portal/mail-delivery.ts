import { join } from 'node:path'
import { Mailbox } from '../mail/mailbox.ts'
import type { Message, Transport } from '../mail/message.ts'
import { smtpWarnings } from '../mail/smtp-warnings.ts'
import { fileTransport, smtpTransport } from '../mail/transports.ts'
import type { Log } from '../shared/log.ts'
import type { Setup } from './options.ts'

export function chooseTransport({ environment, isDevelopment }: Setup, log: Log): Transport {
  const { smtpUrl, dataFolder } = environment
  for (const { text, fix } of smtpWarnings(smtpUrl)) log.warn(`${text} ${fix}`)
  if (smtpUrl) return smtpTransport(smtpUrl)
  if (isDevelopment) return new Mailbox(join(dataFolder, 'mailbox'))
  const folder = join(dataFolder, 'mail')
  log.warn({ folder }, 'SMTP_URL is not set, so no mail is sent. It is written to .eml files')
  return fileTransport(folder, log)
}

export function senderOf({ config, environment }: Setup): Message['from'] {
  return {
    name: config.name,
    address: config.adminEmail ?? `noreply@${environment.siteUrl.hostname}`,
  }
}
