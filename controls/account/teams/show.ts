import { Control, type Team } from 'portico'
import { z } from 'zod'

const text = z.string().default('')
const id = z.coerce.number().optional()
const form = z.object({
  name: z.string().optional(),
  email: text,
  role: z.string().optional(),
  member: id,
  revoke: id,
})

export default class TeamControl extends Control {
  async launch(): Promise<void> {
    const team =
      (await this.accounts.teams.findOwn(Number(this.input.get('id')))) ?? this.notFound()
    if (!team.mayManage) this.reject(this.t('Only an owner can change this team.'))
    const { name, email, role, member, revoke } = await this.validate(form)
    if (name !== undefined) await this.#rename(team, name)
    else if (revoke) await this.#revoke(team, revoke)
    else if (member) await this.#setRole(team, member, role ?? '')
    else await this.#invite(team, email, role)
    return this.redirect('account/teams/show', {
      id: team.id,
      page: this.input.get('page') || undefined,
    })
  }

  async #rename(team: Team, name: string): Promise<void> {
    const outcome = await this.accounts.teams.rename(team, name)
    if (!outcome.ok) this.reject(outcome.errors)
    this.flash('Saved.')
  }

  async #revoke(team: Team, id: number): Promise<void> {
    const outcome = await this.accounts.teams.revoke(team, id)
    if (!outcome.ok) this.reject(outcome.errors)
    this.flash('The invitation is revoked.')
  }

  async #setRole(team: Team, userId: number, role: string): Promise<void> {
    const user = await this.accounts.find(userId)
    if (!user?.teams.some(({ id }) => id === team.id)) this.notFound()
    const outcome = await this.accounts.teams.setRole(team, user, role)
    if (!outcome.ok) this.reject(outcome.errors)
    this.flash('Saved.')
  }

  async #invite(team: Team, email: string, role: string | undefined): Promise<void> {
    const outcome = await this.accounts.teams.invite(team, email, role)
    if (!outcome.ok) this.reject(outcome.errors)
    this.flash(this.t('{email} is invited.', { email }))
  }
}
