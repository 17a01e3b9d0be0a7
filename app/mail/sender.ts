import { sql } from 'drizzle-orm'
import type { Setback, Task } from '../queue/leases.ts'
import type { Lane } from '../queue/worker.ts'
import { DAY, MINUTE, secondsBetween } from '../shared/clock.ts'
import type { Uses } from '../shared/services.ts'
import { contentSchema, type Message, type Transport, Undeliverable } from './message.ts'
import { outbox } from './tables.ts'

const LONGEST_RETRY_SECONDS = 15 * MINUTE
const GIVE_UP_SECONDS = 3 * DAY

interface QueuedMail extends Task {
  recipient: string
  sealed: string | null
  createdAt: string
}

interface Dependencies extends Uses<'keyring' | 'clock' | 'log'> {
  transport: Transport
  from: Message['from']
  /** Runs before each attempt at a mail. */
  beforeDelivery(mailId: number): Promise<void>
}

/** The lane of the queue that empties the outbox. */
export function mailLane(deps: Dependencies): Lane<QueuedMail> {
  return {
    table: outbox,
    columns: sql`recipient, sealed, to_json(created_at) as "createdAt"`,
    whenDone: sql`status = 'sent', sealed = null`,
    // Long, so that a short loss of the database sends no mail twice.
    leaseSeconds: 5 * MINUTE,
    // Mails then leave in the order that they were queued.
    concurrency: 1,
    run: (mail) => deliver(deps, mail),
    onFailure: (mail, error) => setbackOf(deps, mail, error),
  }
}

async function deliver(deps: Dependencies, mail: QueuedMail): Promise<void> {
  const { keyring, transport, from } = deps
  const content = contentSchema.safeParse(keyring.unseal('mail', mail.sealed ?? ''))
  if (!content.success)
    throw new Error('It was queued under another SITE_SECRET. Add that to OLD_SITE_SECRETS.')
  await deps.beforeDelivery(mail.id)
  await transport.deliver({ ...content.data, from, to: mail.recipient })
}

function setbackOf({ clock, log }: Dependencies, mail: QueuedMail, error: unknown): Setback {
  // A spam filter's answer may quote the link that it disliked.
  const reason = String(error instanceof Error ? error.message : error).replace(/[\w-]{43,}/g, '…')
  const details = { mail: mail.id, attempts: mail.attempts, reason }
  const isTooOld = secondsBetween(new Date(mail.createdAt), clock()) > GIVE_UP_SECONDS
  if (error instanceof Undeliverable || isTooOld) {
    log.error(details, 'A mail could not be delivered')
    return { reason, retrySeconds: undefined }
  }
  log.warn(details, 'A mail was not sent, and will be tried again')
  return { reason, retrySeconds: Math.min(2 ** mail.attempts, LONGEST_RETRY_SECONDS) }
}
