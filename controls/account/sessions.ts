import { Control } from 'portico'
import { z } from 'zod'

const form = z.object({ end: z.literal('others').or(z.coerce.number()) })

export default class SessionsControl extends Control {
  static sensitive = true

  async launch(): Promise<void> {
    const { end } = await this.validate(form)
    const { sessions } = this.accounts
    const count = await (end === 'others'
      ? sessions.endOthers(this.user)
      : sessions.end(this.user, end))
    this.flash(this.t('{count} sessions have ended.', { count }))
    return this.redirect('account/sessions')
  }
}
