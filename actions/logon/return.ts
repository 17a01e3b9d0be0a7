import { anyone, Script } from 'portico'

/** Where a provider sends the browser back to. It acts on a GET, but only on this session's own trip. */
export default class ReturnScript extends Script {
  static access = anyone

  async launch(): Promise<void> {
    const trip = String(this.session.get('portico.trip'))
    const { searchParams } = this.request.url
    const outcome = await this.accounts.providers.finish(
      this.input.get('provider'),
      searchParams,
      trip,
    )
    if (!outcome.ok) return this.refuse(Object.values(outcome.errors).join(' '))
    this.session.delete('portico.trip')
    const { user, proof, carried } = outcome
    if (!user) return this.offerToRegister(proof, carried)
    if (this.user.isAnonymous) return this.logon(user, { way: 'provider', next: carried.next })
    this.flash('The link is made. You can log on with it from now on.')
    return this.redirect('profile')
  }

  offerToRegister(proof: string | undefined, { next, token }: Record<string, string>): void {
    const { mode } = this.config.registration
    if (this.hasAction('register') && mode !== 'closed' && (mode !== 'invite' || token)) {
      this.session.set('portico.proof', proof)
      this.redirect('register', { via: 'provider', next, token })
    } else {
      this.refuse(
        this.t(
          'No account here is linked to that one. Log on in another way, and link it on your profile.',
        ),
      )
    }
  }

  refuse(message: string): void {
    this.flash(message, 'error')
    this.redirect(this.user.isAnonymous ? 'logon' : 'profile')
  }
}
