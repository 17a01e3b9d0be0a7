import { Control } from 'portico'
import { z } from 'zod'

const form = z.object({
  email: z.string().default(''),
  groups: z.array(z.string()).default([]),
  revoke: z.coerce.number().int().optional(),
})

export default class InvitationsControl extends Control {
  async launch(): Promise<void> {
    const { email, groups, revoke } = await this.validate(form)
    const { invitations } = this.accounts
    const outcome = await (revoke ? invitations.revoke(revoke) : invitations.send(email, groups))
    if (!outcome.ok) this.reject(outcome.errors)
    this.flash(
      revoke ? this.t('The invitation is revoked.') : this.t('{email} is invited.', { email }),
    )
    return this.redirect('admin/invitations')
  }
}
