import { randomUUID } from 'node:crypto'
import { mkdir, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import type { SendMailOptions } from 'nodemailer'
import { z } from 'zod'
import type { Log } from '../runtime/log.ts'
import { type Message, type Transport, Undeliverable } from './message.ts'

// nodemailer's own run to ten minutes, and one hanging server would hold up every mail.
const TIMEOUTS_MS = { connectionTimeout: 10_000, greetingTimeout: 10_000, socketTimeout: 30_000 }

// Only a refusal of this recipient or this message is final. A refused logon or sender is a
// fault in the settings, and the mail should still go once they are corrected.
const finalRefusal = z.object({
  responseCode: z.int().min(500),
  command: z.enum(['RCPT TO', 'DATA']),
})

export function smtpTransport(url: string): Transport {
  return {
    async deliver(message: Message): Promise<void> {
      const { createTransport } = await import('nodemailer')
      try {
        await createTransport({ url, ...TIMEOUTS_MS }).sendMail(toOptions(message))
      } catch (error) {
        const isFinal = error instanceof Error && finalRefusal.safeParse(error).success
        throw isFinal ? new Undeliverable(error.message) : error
      }
    },
  }
}

/** Connects and logs on, and sends nothing. */
export async function checkSmtp(url: string): Promise<void> {
  const { createTransport } = await import('nodemailer')
  await createTransport({ url, ...TIMEOUTS_MS }).verify()
}

/** Writes each mail as an `.eml` file, for a site that runs without `SMTP_URL`. */
export function fileTransport(folder: string, log: Log): Transport {
  return {
    async deliver(message: Message): Promise<void> {
      const { createTransport } = await import('nodemailer')
      const builder = createTransport({ streamTransport: true, buffer: true })
      const built = await builder.sendMail(toOptions(message))
      const file = join(folder, `${Date.now()}-${randomUUID().slice(0, 8)}.eml`)
      await mkdir(folder, { recursive: true, mode: 0o700 })
      await writeFile(file, built.message, { mode: 0o600 })
      log.warn({ file }, 'SMTP_URL is not set, so a mail was written to a file and not sent')
    },
  }
}

function toOptions({ to, ...message }: Message): SendMailOptions {
  return {
    ...message,
    // A string would be parsed as a list of addresses.
    to: { name: '', address: to },
    headers: { 'Auto-Submitted': 'auto-generated' },
    disableFileAccess: true,
    disableUrlAccess: true,
  }
}
