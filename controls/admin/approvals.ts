import { Control } from 'portico'
import { z } from 'zod'

const form = z.object({ id: z.coerce.number(), intent: z.enum(['approve', 'decline']) })

export default class ApprovalsControl extends Control {
  async launch(): Promise<void> {
    const { id, intent } = await this.validate(form)
    const account =
      (await this.accounts.find(id)) ?? this.reject(this.t('This account no longer exists.'))
    const outcome = await this.accounts[intent](account)
    if (!outcome.ok) this.reject(outcome.errors)
    const name = account.username
    this.flash(
      intent === 'approve'
        ? this.t('{name} is approved.', { name })
        : this.t('{name} is declined.', { name }),
    )
    return this.redirect('admin/approvals')
  }
}
