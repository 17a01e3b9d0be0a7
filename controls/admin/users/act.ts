import { Control, type User } from 'portico'
import { z } from 'zod'

const form = z.object({
  intent: z.enum(['suspend', 'unsuspend', 'sendReset', 'logoff', 'clearTotp']),
})

export default class ActOnUserControl extends Control {
  async launch(): Promise<void> {
    const account = (await this.accounts.find(Number(this.input.get('id')))) ?? this.notFound()
    const { intent } = await this.validate(form)
    if (intent === 'logoff') {
      const count = await this.accounts.sessions.endAll(account)
      this.flash(this.t('{count} sessions have ended.', { count }))
    } else if (intent === 'clearTotp' && account.id === this.user.id) {
      // Otherwise a stolen session could do without a code what its owner needs one for.
      this.flash('Turn off your own authenticator app under Security.', 'error')
    } else {
      const outcome = await (intent === 'clearTotp'
        ? this.accounts.totp.clear(account)
        : this.accounts[intent](account))
      if (outcome.ok) this.flash(this.reports(account)[intent])
      else this.flash(Object.values(outcome.errors).join(' '), 'error')
    }
    return this.redirect('admin/users/edit', { id: account.id })
  }

  reports({
    username: name,
    email,
  }: User): Record<'suspend' | 'unsuspend' | 'sendReset' | 'clearTotp', string> {
    return {
      suspend: this.t('{name} is suspended.', { name }),
      unsuspend: this.t('{name} can log on again.', { name }),
      sendReset: this.t('A link for choosing a password is on its way to {email}.', { email }),
      clearTotp: this.t('{name} can log on without a code.', { name }),
    }
  }
}
