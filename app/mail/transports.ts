import { randomUUID } from 'node:crypto'
import { mkdir, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import type { SendMailOptions, Transporter } from 'nodemailer'
import type { Log } from '../shared/log.ts'
import { type Message, type Transport, Undeliverable } from './message.ts'
import { isFinal } from './refusals.ts'

// nodemailer's own run to ten minutes, and one hanging server would hold up every mail.
const TIMEOUTS_MS = { connectionTimeout: 10_000, greetingTimeout: 10_000, socketTimeout: 30_000 }

// Within the sender's lease, however slowly the server talks, or another process would send it too.
const LONGEST_DELIVERY_MS = 4 * 60_000

export function smtpTransport(url: string): Transport {
  return {
    async deliver(message: Message): Promise<void> {
      const signal = AbortSignal.timeout(LONGEST_DELIVERY_MS)
      try {
        await (await mailerAt(url)).sendMail({ ...toOptions(message), signal })
      } catch (error) {
        throw error instanceof Error && isFinal(error) ? new Undeliverable(error.message) : error
      }
    },
  }
}

/** Connects and logs on, and sends nothing. */
export async function checkSmtp(url: string): Promise<void> {
  await (await mailerAt(url)).verify()
}

async function mailerAt(url: string): Promise<Transporter> {
  const { createTransport } = await import('nodemailer')
  const { parseConnectionUrl } = await import('nodemailer/lib/shared')
  // A pool would keep its connection, and would try again by itself, as the outbox does already.
  return createTransport({ ...TIMEOUTS_MS, ...parseConnectionUrl(url), pool: false })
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
