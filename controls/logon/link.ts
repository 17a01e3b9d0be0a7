import { Control } from 'portico'
import { z } from 'zod'

const form = z.object({ username: z.string().trim().min(1) })

export default class LogonLinkControl extends Control {
  async launch(): Promise<void> {
    const token = this.input.get('token')
    if (!token) return this.#sendLink()
    const outcome = await this.accounts.spendLogonLink(token)
    if (!outcome.ok) this.reject(outcome.errors)
    return this.logon(outcome.user, { way: 'link', remember: Boolean(this.input.get('remember')) })
  }

  async #sendLink(): Promise<void> {
    const { username } = await this.validate(form)
    const next = this.input.get('next')
    await this.accounts.requestLogonLink(username, next)
    this.flash('If there is such an account, a link is on its way to its email address.')
    return this.redirect('logon/link', { next })
  }
}
