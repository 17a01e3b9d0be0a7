import { Control } from 'portico'
import { z } from 'zod'

const form = z.looseObject({
  email: z.string().optional(),
  current_password: z.string().optional(),
})

export default class ProfileControl extends Control {
  async launch(): Promise<void> {
    const { email, current_password, ...fields } = await this.validate(form)
    const change = { email, currentPassword: current_password, fields }
    const outcome = await this.accounts.updateProfile(this.user, change)
    if (!outcome.ok) this.reject(outcome.errors)
    this.flash(
      outcome.mailedTo
        ? this.t('Your profile is saved. We have sent a link to {email}.', {
            email: outcome.mailedTo,
          })
        : this.t('Your profile is saved.'),
    )
    return this.redirect('profile')
  }
}
