import { Control } from 'portico'
import { z } from 'zod'

const form = z.looseObject({
  username: z.string().default(''),
  email: z.string().trim().default(''),
  password: z.string().default(''),
  groups: z.array(z.string()).default([]),
})

export default class NewUserControl extends Control {
  async launch(): Promise<void> {
    const { username, email, password, groups, ...fields } = await this.validate(form)
    const outcome = await this.accounts.create({
      username,
      email: email || null,
      password: password || undefined,
      // The administrator knows this password, so it must not last.
      mustChangePassword: password !== '',
      groups,
      fields,
    })
    if (!outcome.ok) this.reject(outcome.errors)
    this.flash(this.t('{name} has an account.', { name: outcome.user }))
    if (!password && email && (await this.accounts.sendReset(outcome.user)).ok) {
      this.flash(this.t('A link for choosing a password is on its way to {email}.', { email }))
    }
    return this.redirect('admin/users/edit', { id: outcome.user.id })
  }
}
