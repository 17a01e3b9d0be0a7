import { Control, guests } from 'portico'

/** A logon may be under way in each. */
const MOST_TABS = 8

export default class ProviderControl extends Control {
  static access = guests

  async launch(): Promise<void> {
    const outcome = await this.accounts.providers.start(this.input.get('provider'))
    if (!outcome.ok) return this.refuse(outcome.errors)
    const { url, label, trip } = outcome
    const started = { trip, state: url.searchParams.get('state'), ...this.#query() }
    const earlier = [this.session.get('portico.trips') ?? []].flat().slice(-MOST_TABS)
    this.session.set('portico.trip', started)
    this.session.set('portico.trips', [...earlier, started])
    // Not a redirect: browsers hold every hop of one to this site's form-action, and a provider
    // may send them on to any host.
    this.response.headers.set('refresh', `0; url=${url}`)
    this.render('logon/leaving', { url, label })
  }

  protected refuse(errors: Record<string, string[]>): void {
    this.flash(Object.values(errors).join(' '), 'error')
    this.redirect(this.input.get('token') ? 'register' : 'logon', this.#query())
  }

  /** The deep link, and an invitation's token. They are kept in the session, so neither may be long. */
  #query(): Record<string, string> {
    const read = (name: string, longest: number): string =>
      this.input.get(name).length > longest ? '' : this.input.get(name)
    return { next: read('next', 2000), token: read('token', 100) }
  }
}
