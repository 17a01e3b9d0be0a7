import { Control } from 'portico'
import { z } from 'zod'

const form = z.object({
  name: z.string().default(''),
  days: z.coerce.number().default(0),
  revoke: z.coerce.number().optional(),
})

export default class TokensControl extends Control {
  static sensitive = true

  async launch(): Promise<void> {
    const { revoke, ...wanted } = await this.validate(form)
    if (revoke !== undefined) return this.#revoke(revoke)
    const outcome = await this.accounts.apiTokens.create(this.user, wanted)
    if (!outcome.ok) this.reject(outcome.errors)
    this.session.setSealed('portico.token', outcome.token)
    return this.redirect('account/tokens')
  }

  async #revoke(id: number): Promise<void> {
    const outcome = await this.accounts.apiTokens.revoke(this.user, id)
    if (!outcome.ok) this.reject(outcome.errors)
    this.flash('The token is revoked.')
    return this.redirect('account/tokens')
  }
}
