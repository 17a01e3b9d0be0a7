import { members } from 'portico'
import ProviderControl from 'portico/controls/logon/provider'

export default class ProvidersControl extends ProviderControl {
  static access = members
  static sensitive = true

  async launch(): Promise<void> {
    const unlink = this.input.get('unlink')
    if (!unlink) return super.launch()
    const outcome = await this.accounts.providers.unlink(this.user, unlink)
    if (!outcome.ok) this.reject(outcome.errors)
    this.flash('The link is removed.')
    return this.redirect('profile')
  }

  protected refuse(errors: Record<string, string[]>): void {
    this.reject(errors)
  }
}
