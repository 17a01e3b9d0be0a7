import { Control } from 'portico'
import { z } from 'zod'

const form = z.looseObject({
  email: z.string().optional(),
  language: z.string().optional(),
  current_password: z.string().optional(),
  current_code: z.string().optional(),
})

export default class ProfileControl extends Control {
  async launch(): Promise<void> {
    const { email, language, current_password, current_code, ...fields } = await this.validate(form)
    const change = {
      email,
      language,
      currentPassword: current_password,
      currentCode: current_code,
      fields,
      snapshot: this.input.get('_snapshot'),
    }
    const outcome = await this.accounts.updateProfile(this.user, change)
    if (!outcome.ok) this.reject(outcome.errors)
    this.flash('Your profile is saved.')
    if (outcome.mailedTo)
      this.flash(this.t('We have sent a link to {email}.', { email: outcome.mailedTo }), 'info')
    // A condition or a gate may have sent them here.
    return this.input.get('next') ? this.redirectOnward() : this.redirect('profile')
  }
}
