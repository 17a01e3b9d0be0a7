import { anyone, Script } from 'portico'
import { z } from 'zod'

const text = z.string().catch('')
const kept = z.object({ trip: text, state: text, next: text, token: text })

/** Where a provider sends the browser back to. It acts on a GET, but only on this session's own trip. */
export default class ReturnScript extends Script {
  static access = anyone

  async launch(): Promise<void> {
    const { searchParams } = this.request.url
    const { trip, state: _, ...query } = this.#tripFor(searchParams.get('state'))
    const outcome = await this.accounts.providers.finish(
      this.input.get('provider'),
      searchParams,
      trip,
    )
    if (!outcome.ok) return this.#refuse(Object.values(outcome.errors).join(' '), query)
    this.#forget(trip)
    if (!outcome.user) return this.#offerToRegister(outcome.proof, query)
    if (this.user.isAnonymous)
      return this.logon(outcome.user, { way: 'provider', next: query.next })
    if (outcome.wasLoggedOn)
      return this.redirect(this.hasAction('logon') ? 'logon' : undefined, { next: query.next })
    this.flash('The link is made. You can log on with it from now on.')
    return this.redirect('profile')
  }

  get #trips(): z.infer<typeof kept>[] {
    return z.array(kept).catch([]).parse(this.session.get('portico.trips'))
  }

  #tripFor(state: string | null): z.infer<typeof kept> {
    const ofThisTab = this.#trips.find((each) => each.state === state)
    return ofThisTab ?? kept.parse(this.session.get('portico.trip') ?? {})
  }

  #forget(trip: string): void {
    this.session.delete('portico.trip')
    this.session.set(
      'portico.trips',
      this.#trips.filter((each) => each.trip !== trip),
    )
  }

  #offerToRegister(proof: string | undefined, query: Record<string, string>): void {
    const { mode } = this.config.registration
    if (this.hasAction('register') && mode !== 'closed' && (mode !== 'invite' || query.token)) {
      this.session.set('portico.proof', proof)
      // Another tab may replace the proof, so the form says which one it showed.
      this.redirect('register', { via: 'provider', _proof: proof?.slice(-12), ...query })
    } else {
      if (mode === 'invite') this.flash('To register, open the link in your invitation.', 'info')
      this.#refuse(
        this.t(
          'No account here is linked to that one. Log on in another way, and link it on your profile.',
        ),
        query,
      )
    }
  }

  #refuse(message: string, query: Record<string, string>): void {
    this.flash(message, 'error')
    if (this.user.isAnonymous) this.redirect(query.token ? 'register' : 'logon', query)
    else this.redirect('profile')
  }
}
