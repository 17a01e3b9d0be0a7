import { Control } from 'portico'
import { z } from 'zod'

const id = z.coerce.number().optional()
const form = z.object({ name: z.string().default(''), accept: id, decline: id })

export default class TeamsControl extends Control {
  async launch(): Promise<void> {
    const { name, accept, decline } = await this.validate(form)
    if (accept) return this.#accept(accept)
    return decline ? this.#decline(decline) : this.#create(name)
  }

  async #accept(id: number): Promise<void> {
    const outcome = await this.accounts.teams.accept(id, this.user)
    if (!outcome.ok) this.reject(outcome.errors)
    this.flash(this.t('You are in {name} now.', { name: outcome.team.name }))
    return this.redirect('account/teams')
  }

  async #decline(id: number): Promise<void> {
    const outcome = await this.accounts.teams.decline(id, this.user)
    if (!outcome.ok) this.reject(outcome.errors)
    this.flash('You have declined the invitation.')
    return this.redirect('account/teams')
  }

  async #create(name: string): Promise<void> {
    if (!this.accounts.teams.mayCreate()) this.reject(this.t('You may not make a team.'))
    const outcome = await this.accounts.teams.create(name, this.user)
    if (!outcome.ok) this.reject(outcome.errors)
    this.flash('The team is made. Now invite its members.')
    return this.redirect('account/teams/show', { id: outcome.team.id })
  }
}
