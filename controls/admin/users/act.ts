import { Control } from 'portico'
import { z } from 'zod'

const form = z.object({ intent: z.enum(['suspend', 'unsuspend', 'sendReset', 'logoff']) })

export default class ActOnUserControl extends Control {
  async launch(): Promise<void> {
    const account = (await this.accounts.find(Number(this.input.get('id')))) ?? this.notFound()
    const { intent } = await this.validate(form)
    if (intent === 'logoff') {
      const count = await this.accounts.sessions.endAll(account)
      this.flash(this.t('{count} sessions have ended.', { count }))
    } else {
      const outcome = await this.accounts[intent](account)
      const { username: name, email } = account
      const waits = outcome.ok && outcome.user.status === 'pending'
      const done = {
        suspend: this.t('{name} is suspended.', { name }),
        unsuspend: waits
          ? this.t('{name} is waiting for approval.', { name })
          : this.t('{name} can log on again.', { name }),
        sendReset: this.t('A link for choosing a password is on its way to {email}.', { email }),
      }
      if (outcome.ok) this.flash(done[intent])
      else this.flash(Object.values(outcome.errors).join(' '), 'error')
    }
    return this.redirect('admin/users/edit', { id: account.id })
  }
}
