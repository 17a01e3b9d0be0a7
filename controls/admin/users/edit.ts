import { Control } from 'portico'
import { z } from 'zod'

// No profile field's name can begin with _, so these two cannot collide with one.
const form = z.looseObject({
  username: z.string(),
  email: z.string().trim(),
  _verified: z.stringbool().default(false),
  _must_change: z.stringbool().default(false),
  groups: z.array(z.string()).default([]),
})

export default class EditUserControl extends Control {
  async launch(): Promise<void> {
    const account = (await this.accounts.find(Number(this.input.get('id')))) ?? this.notFound()
    const { username, email, _verified, _must_change, groups, ...fields } =
      await this.validate(form)
    // A browser leaves an unticked box out.
    for (const [name, { type }] of Object.entries(this.config.fields)) {
      if (type === 'checkbox') fields[name] ??= false
    }
    const outcome = await this.accounts.update(account, {
      username,
      email: email || null,
      emailVerified: _verified,
      mustChangePassword: _must_change,
      groups,
      fields,
      snapshot: this.input.get('_snapshot'),
    })
    if (!outcome.ok) this.reject(outcome.errors)
    this.flash(this.t('{name} is saved.', { name: outcome.user }))
    return this.redirect('admin/users/edit', { id: account.id })
  }
}
