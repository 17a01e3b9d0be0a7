import { Control } from 'portico'

export default class TermsControl extends Control {
  async launch(): Promise<void> {
    const outcome = await this.accounts.update(this.user, { fields: { agreed: true } })
    if (!outcome.ok) this.reject(outcome.errors)
    return this.redirectOnward()
  }
}
