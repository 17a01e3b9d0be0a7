import { outbox } from '../../db/schema.ts'
import type { Storage } from '../../db/storage.ts'
import { isEmailAddress } from '../config/email-address.ts'
import type { Clock } from '../runtime/clock.ts'
import type { Keyring } from '../secrets/keyring.ts'
import type { TemplateData } from '../views/templates.ts'
import type { Composer } from './composer.ts'

/**
 * Templated mail. It is queued in the open transaction, if there is one, and sent in the background.
 *
 * @example
 * await this.mail.send('receipt', 'mara@example.org', { total })
 */
export interface Mail {
  /** Queues `templates/mail/<template>.txt` for one address, and returns its id in the outbox. */
  send(template: string, to: string, data?: TemplateData): Promise<number>
}

export class Outbox implements Mail {
  constructor(
    private readonly storage: Storage,
    private readonly composer: Composer,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
    private readonly onQueued: () => void,
  ) {}

  async send(template: string, to: string, data: TemplateData = {}): Promise<number> {
    if (!isEmailAddress(to)) throw new TypeError(`The mail "${template}" needs one valid address.`)
    const sealed = this.keyring.seal('mail', this.composer.compose(template, data))
    const now = this.clock()
    const [mail] = await this.storage.db
      .insert(outbox)
      .values({ recipient: to, template, sealed, status: 'queued', createdAt: now, dueAt: now })
      .returning({ id: outbox.id })
    if (!mail) throw new Error('The outbox did not take the mail.')
    this.storage.transactions.afterCommit(this.onQueued)
    return mail.id
  }
}
