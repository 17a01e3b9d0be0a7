import { Control } from 'portico'
import { z } from 'zod'

const form = z.object({ name: z.string().trim().min(1) })

export default class GroupsControl extends Control {
  async launch(): Promise<void> {
    const { name } = await this.validate(form)
    const outcome = await this.accounts.groups.create(name)
    if (!outcome.ok) this.reject(outcome.errors)
    this.flash(this.t('The group {name} is added.', { name: outcome.name }))
    return this.redirect('admin/groups')
  }
}
