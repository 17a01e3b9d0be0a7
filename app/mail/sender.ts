import { and, eq, lte, sql } from 'drizzle-orm'
import type { Database } from '../../db/drizzle.ts'
import { addSeconds, type Clock, DAY, MINUTE, secondsBetween } from '../shared/clock.ts'
import type { Log } from '../shared/log.ts'
import type { Keyring } from '../shared/secrets/keyring.ts'
import { contentSchema, type Message, type Transport, Undeliverable } from './message.ts'
import { outbox } from './tables.ts'

type QueuedMail = typeof outbox.$inferSelect

/** Longer than any delivery may take. A mail whose sender died is taken again after this. */
const LEASE_SECONDS = 5 * MINUTE
const LONGEST_RETRY_SECONDS = 15 * MINUTE
const GIVE_UP_SECONDS = 3 * DAY

interface Dependencies {
  db: Database
  keyring: Keyring
  clock: Clock
  log: Log
  transport: Transport
  from: Message['from']
  /** Runs before each attempt at a mail. */
  beforeDelivery(mailId: number): Promise<void>
}

/** Empties the outbox. Any number of processes can do so at once: each mail is taken by one. */
export class Sender {
  constructor(private readonly deps: Dependencies) {}

  async sendDue(stopped: AbortSignal): Promise<void> {
    while (!stopped.aborted) {
      const mail = await this.#take()
      if (!mail) return
      const outcome = await this.#deliver(mail).then(
        () => ({ status: 'sent', sealed: null }) as const,
        (error: unknown) => this.#afterFailure(mail, error),
      )
      await this.deps.db.update(outbox).set(outcome).where(eq(outbox.id, mail.id))
    }
  }

  async #take(): Promise<QueuedMail | undefined> {
    const { db, clock } = this.deps
    const now = clock()
    const next = db
      .select({ id: outbox.id })
      .from(outbox)
      .where(and(eq(outbox.status, 'queued'), lte(outbox.dueAt, now)))
      .orderBy(outbox.dueAt, outbox.id)
      .limit(1)
      .for('update', { skipLocked: true })
    const [mail] = await db
      .update(outbox)
      .set({
        lastError: null,
        attempts: sql`${outbox.attempts} + 1`,
        dueAt: addSeconds(now, LEASE_SECONDS),
      })
      .where(eq(outbox.id, next))
      .returning()
    return mail
  }

  async #deliver(mail: QueuedMail): Promise<void> {
    const { keyring, transport, from } = this.deps
    const content = contentSchema.safeParse(keyring.unseal('mail', mail.sealed ?? ''))
    if (!content.success)
      throw new Error('It was queued under another SITE_SECRET. Add that to OLD_SITE_SECRETS.')
    await this.deps.beforeDelivery(mail.id)
    await transport.deliver({ ...content.data, from, to: mail.recipient })
  }

  #afterFailure(mail: QueuedMail, error: unknown): Partial<QueuedMail> {
    const now = this.deps.clock()
    // A spam filter's answer may quote the link that it disliked.
    const lastError = String(error instanceof Error ? error.message : error)
      .replace(/[\w-]{43,}/g, '…')
      .replaceAll('\0', '')
    const details = { mail: mail.id, attempts: mail.attempts, reason: lastError }
    if (error instanceof Undeliverable || secondsBetween(mail.createdAt, now) > GIVE_UP_SECONDS) {
      this.deps.log.error(details, 'A mail could not be delivered')
      return { status: 'failed', lastError }
    }
    this.deps.log.warn(details, 'A mail was not sent, and will be tried again')
    return {
      lastError,
      dueAt: addSeconds(now, Math.min(2 ** mail.attempts, LONGEST_RETRY_SECONDS)),
    }
  }
}
