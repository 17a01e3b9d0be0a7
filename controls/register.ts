import { Control, type User } from 'portico'
import { z } from 'zod'

// The account API judges the values, so that every failure shows at once.
const text = z.string().default('')
const form = z.looseObject({
  username: text,
  email: text,
  password: text,
  password_confirm: text,
  via: text,
})

export default class RegisterControl extends Control {
  async launch(): Promise<void> {
    const { username, email, password, password_confirm, via, ...fields } =
      await this.validate(form)
    const details = { username, email, password, confirmation: password_confirm, fields }
    const token = this.input.get('token')
    const proof = via ? String(this.session.get('portico.proof')) : undefined
    if (proof && !proof.endsWith(this.input.get('_proof'))) return this.#startAgain(token)
    const outcome = await this.accounts.register({ ...details, token, proof })
    if (!outcome.ok) this.reject(outcome.errors)
    if (proof && outcome.user) this.session.delete('portico.proof')
    this.flash(this.#welcome(outcome.user, email))
    if (outcome.user?.status !== 'active') return this.redirect('logon')
    return this.logon(outcome.user, { way: proof && 'provider' })
  }

  #startAgain(token: string): void {
    this.flash('This page was out of date. Please try again.', 'error')
    this.redirect('register', { token, next: this.input.get('next') })
  }

  #welcome(user: User | undefined, email: string): string {
    if (!user)
      return this.t('Nearly there. Follow the mail that we have sent to {email}.', { email })
    if (user.status === 'pending')
      return this.t('Thank you. We will mail you once your account is approved.')
    if (user.emailVerified) return this.t('Welcome!')
    return this.t('Welcome! We have sent a link to {email} to confirm it.', { email })
  }
}
