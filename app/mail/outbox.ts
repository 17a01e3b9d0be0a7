import { and, desc, eq, getTableColumns, isNotNull } from 'drizzle-orm'
import type { Storage } from '../../db/storage.ts'
import type { Clock } from '../shared/clock.ts'
import { isEmailAddress } from '../shared/email-address.ts'
import type { Languages } from '../shared/languages/languages.ts'
import type { Keyring } from '../shared/secrets/keyring.ts'
import type { TemplateData } from '../shared/templates/compiler.ts'
import type { Composer } from './composer.ts'
import { recipientLanguage } from './recipient-language.ts'
import { outbox } from './tables.ts'

/**
 * Templated mail. It is queued in the open transaction, if there is one, and sent in the background.
 *
 * @example
 * await this.mail.send('receipt', 'mara@example.org', { total })
 */
export interface Mail {
  /**
   * Queues `templates/mail/<template>.txt` for one address, and returns its id in the outbox.
   * It is written in the language of the account that has that address, unless you name one.
   */
  send(template: string, to: string, data?: TemplateData, options?: MailOptions): Promise<number>
  /** The outbox, the newest first, 50 unless told. It never shows a mail's content. */
  list(query?: { status?: MailStatus; limit?: number; offset?: number }): Promise<OutboxEntry[]>
  count(filter?: { status?: MailStatus }): Promise<number>
  /** Sends a failed or waiting mail as soon as possible. False if no such mail has had an error. */
  retry(id: number): Promise<boolean>
}

interface MailOptions {
  language?: string
}

type OutboxEntry = Pick<
  typeof outbox.$inferSelect,
  'id' | 'recipient' | 'template' | 'status' | 'attempts' | 'lastError' | 'createdAt' | 'dueAt'
>
type MailStatus = OutboxEntry['status']

export class Outbox implements Mail {
  constructor(
    private readonly storage: Storage,
    private readonly composer: Composer,
    private readonly languages: Languages,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
    private readonly onQueued: () => void,
  ) {}

  async send(
    template: string,
    to: string,
    data: TemplateData = {},
    options: MailOptions = {},
  ): Promise<number> {
    if (!isEmailAddress(to)) throw new TypeError(`The mail "${template}" needs one valid address.`)
    const language =
      this.languages.find(options.language) ??
      (await recipientLanguage({ db: this.storage.db, languages: this.languages }, to))
    const sealed = this.keyring.seal('mail', this.composer.compose(template, data, language))
    const now = this.clock()
    const [mail] = await this.storage.db
      .insert(outbox)
      .values({ recipient: to, template, sealed, status: 'queued', createdAt: now, dueAt: now })
      .returning({ id: outbox.id })
    if (!mail) throw new Error('The outbox did not take the mail.')
    this.storage.transactions.afterCommit(this.onQueued)
    return mail.id
  }

  list({
    status,
    limit = 50,
    offset = 0,
  }: Parameters<Mail['list']>[0] = {}): Promise<OutboxEntry[]> {
    const { sealed: _, ...shown } = getTableColumns(outbox)
    const query = this.storage.db
      .select(shown)
      .from(outbox)
      .where(status && eq(outbox.status, status))
    return query.orderBy(desc(outbox.id)).limit(limit).offset(offset)
  }

  async count({ status }: { status?: MailStatus } = {}): Promise<number> {
    return this.storage.db.$count(outbox, status && eq(outbox.status, status))
  }

  async retry(id: number): Promise<boolean> {
    // The sender clears the error while it has the mail, so one that is under way is left alone.
    const retried = await this.storage.db
      .update(outbox)
      .set({ status: 'queued', dueAt: this.clock() })
      .where(and(eq(outbox.id, id), isNotNull(outbox.lastError)))
      .returning({ id: outbox.id })
    this.storage.transactions.afterCommit(this.onQueued)
    return retried.length > 0
  }
}
